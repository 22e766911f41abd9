"""Each fast path of the solver, against a plain way to the same answer."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import linear_elasticity

import fem
import meshes
from fem.contact import events, rates, updating
from fem.contact.active_set import finite_step
from fem.elasticity import dissection
from tests.fem.test_friction_properties import HOLDERS, blocks, rig


def random_path(holder, friction, steps=6):
    random = np.random.default_rng(HOLDERS.index(holder))
    loads = {"normal": random.uniform(200, 700, steps), "bulk": random.uniform(-150, 150, steps)}
    if holder == "force":
        loads["drive"] = friction * loads["normal"] * random.uniform(-0.95, 0.95, steps)
    elif holder == "displacement":
        loads["drive"] = random.uniform(-0.03, 0.03, steps)
    return loads


def tractions(solution):
    return np.hstack([solution.interfaces[0].pressure, solution.interfaces[0].shear])


@pytest.mark.parametrize("order", [1, 2])
def test_substructures_give_the_displacements_of_scikit_fem(order):
    """The reference is scikit-fem's assembly with SciPy's sparse solver, on distorted cells."""
    x, y = np.linspace(0, 3, 31) ** 2, np.linspace(0, 2, 18)
    steel = fem.Elastic(200000, 0.3)

    def skewed(x, y):
        return np.array([x + 0.01 * x * (9 - x) * (y - 1), y])

    plain = skfem.MeshQuad1.init_tensor(x, y)
    plain = skfem.MeshQuad1(skewed(*plain.p), plain.t)
    element = skfem.ElementVector([skfem.ElementQuad1, skfem.ElementQuad2][order - 1]())
    basis = skfem.Basis(plain, element, intorder=2 * order)
    end = basis.boundary(plain.facets_satisfying(lambda at: at[0] > 9 - 1e-9))
    stiffness = linear_elasticity(steel.lame_modulus, steel.shear_modulus).assemble(basis)
    forces = skfem.LinearForm(lambda v, _: 3 * v[0] - 2 * v[1]).assemble(end)
    held = basis.get_dofs(lambda at: at[0] < 1e-9)
    expected = skfem.solve(*skfem.condense(stiffness, forces, D=held))[basis.nodal_dofs].T

    mesh = meshes.grid("bar", x, y, order=order)
    cells, points = mesh.regions["bar"], mesh.points.copy()
    corners = skewed(*points[cells[:, :4]].T).T
    points[cells[:, :4]] = corners
    if order == 2:  # straight sides, as in the reference
        points[cells[:, 4:8]] = (corners + np.roll(corners, -1, axis=1)) / 2
        points[cells[:, 8]] = corners.mean(axis=1)
    model = fem.Model(
        replace(mesh, points=points),
        [fem.Body("bar", steel)],
        [fem.Support("bar_left", "x"), fem.Support("bar_left", "y")],
        {"end": fem.Traction("bar_right", x=3, y=-2)},
    )
    found = fem.Solver(model).follow({"end": 1}).displacement(plain.p.T)[:, 0]
    assert found == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("tied", [False, True])
def test_equal_parts_give_what_one_part_for_each_body_gives(order, tied, monkeypatch):
    """The cells are all equal, so only materials, supports, springs and loads tell parts apart."""
    x = np.arange(17.0)
    base = meshes.grid("base", x, [-3, -2, -1, 0], order=order)
    mesh = meshes.combine(base, meshes.grid("block", x, [0, 1, 2, 3], order=order))
    edges = mesh.boundaries
    named = {
        "sprung": edges["base_bottom"][4:8],
        "held": edges["base_bottom"][12:],
        "pushed": edges["block_top"][5:7],
        "ends": np.vstack([edges["base_left"][1:], edges["block_left"][:1]]),
    }
    supports = [fem.Spring("sprung", "y", 500), fem.Support("held", "x"), fem.Support("held", "y")]
    model = fem.Model(
        replace(mesh, boundaries={**edges, **named}),
        [fem.Body("base", fem.Elastic(1000, 0.3)), fem.Body("block", fem.Elastic(3000, 0.2))],
        [*supports, fem.Platen("ends", "x", 50) if tied else fem.Spring("block_right", "x", 50)],
        {"press": fem.Pressure("block_top", 1), "push": fem.Traction("pushed", x=1)},
        [fem.Interface(("base_top", "block_bottom"), 0.4)],
    )

    def displacements(cells_in_part):
        monkeypatch.setattr(dissection, "_CELLS_IN_SMALLEST_PART", cells_in_part)
        solver = fem.Solver(model)
        rules = solver._bodies._substructures.eliminations.following
        shared = 1 - len({id(rule) for rule in rules}) / len(rules)
        return solver.follow({"press": 1, "push": [0, 1]}).nodal_displacement(), shared

    expected, _ = displacements(100)
    found, shared = displacements(2)
    assert shared > 0.4
    assert found == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("holder", HOLDERS)
def test_events_give_what_ever_shorter_finite_steps_tend_to(holder):
    solver, loads = fem.Solver(rig(holder, 0.7)), random_path(holder, 0.7, steps=3)
    exact, equations = solver.follow(loads), solver._equations
    corners = np.column_stack(list(exact.loads.values()))

    def error(pieces):
        now = equations.unloaded()
        for corner in corners:
            for factors in np.linspace(now.factors, corner, pieces + 1)[1:]:
                now = finite_step(equations, now, factors)
        return np.abs(now.unknowns - exact._last.unknowns)[: 2 * equations.pairs].max()

    assert error(600) < 1e-3 * exact._last.unknowns[: equations.pairs].max()
    assert error(600) <= error(6) / 10 + 1e-12


@pytest.mark.parametrize("holder", HOLDERS)
def test_dividing_the_steps_changes_nothing(holder):
    solver, loads = fem.Solver(rig(holder, 0.9)), random_path(holder, 0.9)
    divided = {key: np.interp(np.arange(36) / 7, np.arange(6), row) for key, row in loads.items()}
    expected = tractions(solver.follow(loads))
    assert tractions(solver.follow(divided))[::7] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("bases", [1, 6])
@pytest.mark.parametrize("holder", HOLDERS)
def test_updating_gives_what_solving_afresh_gives(holder, bases, monkeypatch):
    model, loads = rig(holder, 0.6), random_path(holder, 0.6, steps=40)
    loads["normal"][20] = 0
    loads.get("drive", np.zeros(40))[20] = 0
    afresh = fem.Solver(model).follow(loads)
    monkeypatch.setattr(rates, "_PAIRS_WORTH_UPDATING", 0)
    monkeypatch.setattr(updating, "_MOST_CHANGED", 5)
    monkeypatch.setattr(updating, "_MOST_BASES", bases)
    assert tractions(fem.Solver(model).follow(loads)) == pytest.approx(tractions(afresh), abs=1e-6)


def test_a_field_per_step_gives_what_a_field_per_coordinate_gives(monkeypatch):
    solver, loads = fem.Solver(rig("displacement", 0.45)), random_path("displacement", 0.45)
    shared = solver.follow(loads)
    monkeypatch.setattr(fem.finishing, "_MOST_SHARED_VALUES", 0)
    own = solver.follow(loads)
    assert own._elastic.fields is not shared._elastic.fields
    assert own.nodal_stress() == pytest.approx(shared.nodal_stress(), abs=1e-7)
    assert own.nodal_displacement() == pytest.approx(shared.nodal_displacement(), abs=1e-12)


def test_another_friction_on_a_shared_factorisation_gives_what_a_new_solver_gives():
    loads, first = random_path("still", 0.3), fem.Solver(rig("still", 0.8))
    before = tractions(first.follow(loads))
    expected = tractions(fem.Solver(rig("still", 0.3)).follow(loads))
    assert np.array_equal(tractions(first.with_friction(0.3).follow(loads)), expected)
    assert np.array_equal(tractions(first.follow(loads)), before)


def test_finite_steps_take_over_where_the_rates_have_no_answer(monkeypatch):
    solver, loads = fem.Solver(rig("force", 0.6)), {"normal": 500, "drive": [0, 200]}
    expected = tractions(solver.follow(loads))
    monkeypatch.setattr(events, "through_events", lambda walk, rates, change, remaining: remaining)
    assert tractions(solver.follow(loads)) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("gap", [0.01, -0.01])
def test_a_free_block_takes_up_a_clearance_or_an_overlap_by_moving(gap):
    model, loads = blocks()[1], {"press": 100, "push": [0, 30]}
    apart = replace(model, interfaces=[replace(model.interfaces[0], gap=lambda x, _: 0 * x + gap)])
    touching, moved = (fem.Solver(each).follow(loads) for each in (model, apart))
    assert tractions(moved) == pytest.approx(tractions(touching), abs=1e-3)
    drop = touching.displacement([2, 1]) - moved.displacement([2, 1])
    assert drop[0, :, 1] == pytest.approx(gap)


def test_a_press_fit_has_the_pressure_of_hookes_law_before_any_load():
    x, material = np.linspace(0, 2, 4), fem.Elastic(1000, 0.25)
    model = fem.Model(
        meshes.combine(meshes.grid("lower", x, [-1, 0]), meshes.grid("upper", x, [0, 1])),
        [fem.Body("lower", material), fem.Body("upper", material)],
        [fem.Support(name, "y") for name in ("lower_bottom", "upper_top")]
        + [fem.Support(name, "x") for name in ("lower_left", "upper_left")],
        interfaces=[fem.Interface(("lower_top", "upper_bottom"), 0.3, lambda x, _: 0 * x - 0.01)],
    )
    pressure = fem.Solver(model).follow({}).interfaces[0].pressure
    assert pressure == pytest.approx(material.plane_strain_modulus * 0.01 / 2)
