"""Laws that every frictional solution must keep, on seeded random models and load paths."""

from dataclasses import replace

import numpy as np
import pytest

import fem
import meshes
from fem.contact.equations import ContactEquations
from fem.contact.lemke import states_by_lemke

ROUND_OFF = 1e-9
HOLDERS = ["still", "force", "displacement", "spring"]
SPRING = 3e4


def rig(holder, friction, *, order=2, pad=(200000, 0.3), scale=1.0):
    geometry = meshes.RigGeometry(*(scale * np.array([40, 9, 20, 12, 10, 2])))
    supports = [
        fem.Support("clamped_end", "x"),
        fem.Support("mid_plane", "y"),
        fem.Platen("pad_top", "y"),
    ]
    loads = {"normal": fem.Force("pad_top", y=-1), "bulk": fem.Traction("loaded_end", x=1)}
    if holder == "still":
        supports.append(fem.Support("pad_sides", "x"))
    elif holder == "displacement":
        loads["drive"] = fem.Displacement("pad_sides", "x", -1)
    else:
        supports.append(fem.Platen("pad_sides", "x", SPRING if holder == "spring" else 0))
        loads["drive"] = fem.Force("pad_sides", x=-1)
    surfaces = ("specimen_contact", "pad_contact")
    return fem.Model(
        meshes.rig_mesh(geometry, scale, elements_per_half_width=5, zone=2 * scale, order=order),
        [fem.Body("specimen", fem.Elastic(100000, 0.26)), fem.Body("pad", fem.Elastic(*pad))],
        supports,
        loads,
        [fem.Interface(surfaces, friction, lambda x, _: x**2 / 200 / scale)],
    )


def blocks(turn=0.0):
    """A block on a base, held by contact alone, and turned as a whole by `turn` radians."""
    x = np.linspace(0, 4, 9)
    mesh = meshes.combine(
        meshes.grid("base", x, [-2, -1, -0.4, 0]), meshes.grid("block", x, [0, 0.4, 1])
    )
    rotation = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    return rotation, fem.Model(
        replace(mesh, points=mesh.points @ rotation.T),
        [fem.Body("base", fem.Elastic(70000, 0.33)), fem.Body("block", fem.Elastic(200000, 0.3))],
        [fem.Support("base_bottom", "x"), fem.Support("base_bottom", "y")],
        {
            "press": fem.Force("block_top", *rotation @ [0, -1]),
            "push": fem.Force("block_left", *rotation @ [1, 0]),
        },
        [fem.Interface(("base_top", "block_bottom"), 0.6)],
    )


@pytest.mark.parametrize("friction", [0, 0.05, 0.45, 1.0, 1.5])
@pytest.mark.parametrize("holder", HOLDERS)
def test_equilibrium_non_penetration_coulomb_and_dissipation(holder, friction):
    random = np.random.default_rng([HOLDERS.index(holder), int(100 * friction)])
    pad = 10 ** random.uniform(4.7, 6), random.uniform(0, 0.45)
    model = rig(holder, friction, order=int(random.integers(1, 3)), pad=pad)
    normal = random.uniform(100, 700, 30)
    normal[11] = 0  # lift-off
    loads = {"normal": normal, "bulk": random.uniform(-150, 150, 30)}
    if holder == "force":
        loads["drive"] = friction * normal * random.uniform(-0.99, 0.99, 30)
    elif holder == "displacement":
        loads["drive"] = random.uniform(-0.03, 0.03, 30)
    # A tiny step ends each long one, so that its change of slip belongs to the shear it ends with.
    at = np.repeat(np.arange(30), 2)[1:] - np.tile([1e-7, 0], 30)[1:]
    loads = {key: np.interp(at, np.arange(30), row) for key, row in loads.items()}
    solution = fem.Solver(model).follow(loads)
    history = solution.interfaces[0]
    force, stress, length = 700 * ROUND_OFF, history.pressure.max() * ROUND_OFF, 0.02 * ROUND_OFF

    assert history.normal_force == pytest.approx(loads["normal"], abs=force)
    if holder == "force":
        assert history.tangential_force == pytest.approx(loads["drive"], abs=force)
    if holder == "spring":
        holder_moves = solution.displacement([6, 5])[0, :, 0]
        assert history.tangential_force == pytest.approx(SPRING * holder_moves, abs=force)

    assert history.pressure.min() > -stress and history.gap.min() > -length
    assert np.abs(history.gap[history.closed]).max() < length
    assert not history.pressure[~history.closed].any()
    assert np.all(np.abs(history.shear) <= friction * history.pressure + stress)
    sliding = history.closed & ~history.stuck
    assert np.abs(history.shear[sliding]) == pytest.approx(
        friction * history.pressure[sliding], abs=stress
    )
    slid = 1e3 * np.diff(history.slip, axis=0)[1::2]
    assert np.abs(slid[history.stuck[2::2]]).max(initial=0) < length
    assert np.min(history.shear[2::2] * slid) > -history.pressure.max() * length

    # The interface's gap and slip are those of the bodies' own displacement fields.
    jump = solution.displacement(history.points, "pad") - solution.displacement(history.points)
    assert pytest.approx(history.slip, abs=100 * length) == -jump[..., 0].T
    assert jump[..., 1].T + history.points[:, 0] ** 2 / 200 == pytest.approx(
        history.gap, abs=100 * length
    )


def test_gross_slip_dissipates_friction_force_times_distance():
    solver = fem.Solver(rig("displacement", 0.5))
    stroke = 0.5 * np.sin(np.linspace(0, 2 * np.pi, 9))
    history = solver.repeat({"drive": stroke}, start=solver.follow({"normal": 400})).interfaces[0]
    assert np.abs(history.tangential_force) == pytest.approx(200)
    slid = np.abs(np.diff(history.slip[:, len(history.length) // 2])).sum()
    assert 0.9 * 4 * 0.5 < slid < 4 * 0.5  # the stroke, less the bodies' own give


def test_returning_exactly_to_a_reversal_restores_its_tractions():
    """Masing's memory rule. It is exact for mirror-image bodies, as shear leaves pressure alone."""
    x, y, material = np.linspace(-2, 2, 33), np.array([0, 0.1, 0.3, 1, 2]), fem.Elastic(1e5, 0.3)
    model = fem.Model(
        meshes.combine(meshes.grid("lower", x, -y[::-1]), meshes.grid("upper", x, y)),
        [fem.Body("lower", material), fem.Body("upper", material)],
        [fem.Support("lower_bottom", "x"), fem.Support("lower_bottom", "y")],
        {axis: fem.Displacement("upper_top", axis, -0.01) for axis in "xy"},
        [fem.Interface(("lower_top", "upper_bottom"), 0.6, lambda x, _: x**2 / 200)],
    )
    solver = fem.Solver(model)
    path = {"x": [1.5, -0.8, 0.3, -0.8, 1.5, -1.5, 1.5]}
    history = solver.follow(path, start=solver.follow({"y": 1.5})).interfaces[0]
    assert 0 < history.stuck[0].sum() < history.closed[0].sum() - 8
    for first, again in ((1, 3), (0, 4), (0, 6)):
        assert history.shear[again] == pytest.approx(history.shear[first], abs=1e-7)


def test_friction_remembers_the_order_of_the_loads():
    solver = fem.Solver(rig("force", 0.6))
    pressed = solver.follow({"normal": 500})
    unloaded = solver.follow({"drive": [250, 0]}, start=pressed).interfaces[0]
    assert unloaded.tangential_force[-1] == pytest.approx(0, abs=1e-7)
    assert np.abs(unloaded.shear[-1] - pressed.interfaces[0].shear[-1]).max() > 30


def test_repeating_stops_when_settled_and_says_when_it_is_not():
    solver = fem.Solver(rig("still", 0.45))
    pressed = solver.follow({"normal": 500})
    cycle = {"bulk": 60 * np.sin(np.linspace(0, 2 * np.pi, 17))}
    assert not solver.repeat(cycle, start=pressed, most_cycles=1).settled
    settled = solver.repeat(cycle, start=pressed)
    later = solver.follow({"bulk": np.tile(cycle["bulk"], 5)}, start=settled)
    assert settled.settled and settled.cycles > 1
    assert later.interfaces[0].shear[-17:] == pytest.approx(settled.interfaces[0].shear, abs=0.2)


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_stress_is_invariant_under_scaling(scale):
    def stress(size):
        solver = fem.Solver(rig("still", 0.7, scale=size))
        solution = solver.follow({"normal": 500 * size, "bulk": [0, 70, -70, 20]})
        return solution.stress(size * np.array([[1, -0.3], [0.5, 0], [-0.4, 0.2]]))

    assert stress(scale) == pytest.approx(stress(1), abs=1e-5)


@pytest.mark.parametrize("turn", [0.4, np.pi / 2, 3.5])
def test_tractions_and_stress_turn_with_the_model(turn):
    results = []
    for rotation, model in (blocks(), blocks(turn)):
        solution = fem.Solver(model).follow({"press": 100, "push": [0, 55, -30]})
        points = np.array([[1.3, 0], [3.1, -0.7]]) @ rotation.T
        xx, yy, _, xy = solution.stress(points).T
        tensor = np.einsum("ia,ijsp,jb->absp", rotation, np.array([[xx, xy], [xy, yy]]), rotation)
        results.append((solution.interfaces[0].shear, tensor))
    for upright, turned in zip(*results, strict=True):
        assert turned == pytest.approx(upright, abs=1e-6)


def test_a_block_held_by_contact_alone_balances_moments_and_slides_at_its_limit():
    solver = fem.Solver(blocks()[1])
    pressed = solver.follow({"press": 100})
    history = solver.follow({"push": 59.9}, start=pressed).interfaces[0]
    moment = history.pressure[-1] * history.length @ (history.points[:, 0] - 2)
    assert moment == pytest.approx(59.9 * 0.5)
    with pytest.raises(fem.SolveError, match="beyond the loads press = 100, push = 60"):
        solver.follow({"push": 61}, start=pressed)


def test_two_interfaces_each_carry_the_load_of_a_stack():
    x = np.linspace(0, 2, 4)
    names = ["lower", "middle", "upper"]
    material = fem.Elastic(1000, 0.25)
    model = fem.Model(
        meshes.combine(
            *(meshes.grid(name, x, [i, i + 0.5, i + 1]) for i, name in enumerate(names))
        ),
        [fem.Body(name, material) for name in names],
        [fem.Support("lower_bottom", "y"), fem.Support("lower_left", "x")],
        {"press": fem.Traction("upper_top", y=-1)},
        [
            fem.Interface(("lower_top", "middle_bottom"), 0.3),
            fem.Interface(("upper_bottom", "middle_top"), 0.5),
        ],
    )
    solution = fem.Solver(model).follow({"press": 8})
    for history in solution.interfaces:
        assert history.pressure == pytest.approx(8)
    assert np.abs(solution.nodal_stress()[:, 0] - [0, -8, -2, 0]).max() < 1e-8


def test_half_of_a_symmetric_model_gives_the_tractions_of_the_whole():
    def shear(x, supports):
        mesh = meshes.combine(
            meshes.grid("base", x, [-2, -1, 0]), meshes.grid("block", x, [0, 0.5, 1])
        )
        supports = [*supports, fem.Support("base_bottom", "x"), fem.Support("base_bottom", "y")]
        loads = {"press": fem.Traction("block_top", y=-1)}
        model = replace(blocks()[1], mesh=mesh, supports=supports, loads=loads)
        solution = fem.Solver(model).follow({"press": 50})
        on_base = mesh.points[:, 1] < -1.9
        assert solution.nodal_displacement(on_base) == pytest.approx(
            np.zeros((on_base.sum(), 1, 2))
        )
        return solution.interfaces[0].shear[0]

    half = shear(np.arange(5), [fem.Support("base_left", "x"), fem.Support("block_left", "x")])
    assert half == pytest.approx(shear(np.arange(-4, 5), [])[8:], abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_lemkes_states_obey_coulombs_law_at_any_friction(seed):
    """Any positive definite compliance has a solution."""
    random = np.random.default_rng(seed)
    root = random.normal(size=(24, 24))
    friction = random.choice([0, 0.3, 1.5, 5], 12)
    equations = ContactEquations(root @ root.T, np.zeros((24, 1)), np.zeros(12), friction)
    offset = random.normal(size=24)
    forces = equations.solve(states_by_lemke(equations, offset), offset[:, None])[:, 0]
    normal, tangential = forces.reshape(2, -1)
    gap, slip = (equations.matrix @ forces + offset).reshape(2, -1)
    assert np.minimum(normal, gap) == pytest.approx(0, abs=ROUND_OFF)
    assert np.all(np.abs(tangential) <= friction * normal + ROUND_OFF)
    assert -tangential * slip == pytest.approx(friction * normal * np.abs(slip), abs=ROUND_OFF)
