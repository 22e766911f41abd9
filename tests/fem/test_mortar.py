"""Contact between meshes that do not match, against uniform states and closed forms."""

from dataclasses import replace

import numpy as np
import pytest

import fem
import meshes
from tests.meshing import KINDS, block

STEEL = fem.Elastic(200000, 0.3)


def line(end, cells, start=0):
    return np.linspace(start, end, cells + 1)


def two_blocks(lower, upper, slope=0.0, cells=(12, 11)):
    """Two blocks of 2 x 1, which meet along y = slope (x - 1)."""

    def tilted(x, y):
        return x, y + slope * (x - 1) * (1 - np.abs(y))

    return meshes.combine(
        block("base", line(2, cells[0]), line(0, cells[0], -1), lower, tilted),
        block("block", line(2, cells[1]), line(1, cells[1]), upper, tilted),
    )


def model_of(mesh, material, supports, loads, friction, surfaces=("base_top", "block_bottom")):
    bodies = [fem.Body(region, material) for region in mesh.regions]
    supports = [fem.Support(*each) if isinstance(each, tuple) else each for each in supports]
    return fem.Model(mesh, bodies, supports, loads, [fem.Interface(surfaces, friction)])


@pytest.mark.parametrize("slope", [0, 0.3])
@pytest.mark.parametrize(
    ("lower", "upper"), [(kind, kind) for kind in KINDS] + [((3, 4), (6, 8)), ((9,), (3,))]
)
def test_the_patch_test_is_exact(lower, upper, slope):
    """Code_Aster's SSNP121: a strain of -0.05 with E = 2e6 and v = 0 is a stress of -1e5."""
    supports = [("base_bottom", "x"), ("base_bottom", "y"), ("block_top", "x")]
    loads = {"press": fem.Displacement("block_top", "y", -0.1)}
    friction = 0.5 if slope else 0
    model = model_of(
        two_blocks(lower, upper, slope), fem.Elastic(2e6, 0), supports, loads, friction
    )
    solution = fem.Solver(model).follow({"press": 1})
    history = solution.interfaces[0]
    assert history.pressure == pytest.approx(1e5 / (1 + slope**2), rel=1e-9)
    assert history.shear == pytest.approx(1e5 * slope / (1 + slope**2), abs=1e-4)
    assert np.abs(solution.nodal_stress() - [0, -1e5, 0, 0]).max() < 1e-4
    points = np.vstack(
        [np.random.default_rng(0).uniform([0, -1], [2, 1], (50, 2)), model.mesh.points]
    )
    assert np.abs(solution.stress(points) - [0, -1e5, 0, 0]).max() < 1e-4
    lowered = solution.displacement(points)[:, 0, 1]
    assert lowered == pytest.approx(-0.05 * (points[:, 1] + 1), abs=1e-9)


@pytest.mark.parametrize("cells", [(6, 5), (5, 5), (4, 8)])
@pytest.mark.parametrize("friction", [0, 0.8])
@pytest.mark.parametrize("slope", [0, 0.3])
@pytest.mark.parametrize("kinds", [(3, 4), (6, 8)])
def test_supports_may_hold_the_ends_of_an_interface(kinds, slope, friction, cells):
    """One side is pushed in by just the strain that makes the stress the same in x and y."""
    strain = -50 / (2 * (STEEL.lame_modulus + STEEL.shear_modulus))
    supports = [("base_bottom", "y"), ("base_left", "x"), ("block_left", "x")]
    loads = {
        f"{body}": fem.Displacement(f"{body}_right", "x", 2 * strain) for body in ("base", "block")
    }
    loads["press"] = fem.Pressure("block_top", 50)
    model = model_of(two_blocks(kinds, kinds, slope, cells), STEEL, supports, loads, friction)
    solution = fem.Solver(model).follow(dict.fromkeys(loads, 1))
    assert solution.interfaces[0].pressure == pytest.approx(50, rel=1e-9)
    assert np.abs(solution.nodal_stress() - [-50, -50, -30, 0]).max() < 1e-7


@pytest.mark.parametrize("kinds", [(4,), (6,)])
@pytest.mark.parametrize("cells", [(37, 5), (7, 9)])
def test_a_block_that_ends_within_an_element_passes_a_uniform_pressure(kinds, cells):
    """A base under the same pressure beside the block is in a uniform state, if v = 0."""
    mesh = meshes.combine(
        block("base", line(3, cells[0]), line(0, 3, -1), kinds),
        block("block", line(2.23, cells[1], 0.71), line(1, 3), kinds),
    )
    loads = {"press": fem.Pressure("block_top")}
    supports = [("base_bottom", "x"), ("base_bottom", "y")]
    solution = fem.Solver(model_of(mesh, STEEL, supports, loads, 0.3)).follow({"press": 50})
    history = solution.interfaces[0]
    assert history.length.sum() == pytest.approx(1.52)
    assert history.normal_force == pytest.approx(50 * 1.52)
    assert history.tangential_force == pytest.approx(0, abs=1e-7)


def pushed(mesh, surfaces=("base_top", "block_bottom"), angle=0.0):
    """A block pressed and pushed on a base, all turned by an angle."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    loads = {"press": fem.Pressure("block_top", 50), "push": fem.Force("block_left", *turn[:, 0])}
    supports = [("base_bottom", "x"), ("base_bottom", "y")]
    mesh = replace(mesh, points=mesh.points @ turn.T)
    solver = fem.Solver(model_of(mesh, STEEL, supports, loads, 0.5, surfaces))
    return solver.follow({"press": 1, "push": [0, 45, 10]}).interfaces[0]


def test_neither_turning_the_model_nor_swapping_its_surfaces_changes_anything():
    mesh = two_blocks((6,), (8,), cells=(9, 6))
    plain, turned = pushed(mesh), pushed(mesh, angle=2.2)
    swapped = pushed(mesh, ("block_bottom", "base_top"))
    assert 0 < plain.stuck[1].sum() < len(plain.length)
    assert plain.tangential_force == pytest.approx([0, -45, -10], abs=1e-7)
    assert np.all(np.abs(plain.shear) <= 0.5 * plain.pressure + 1e-9)
    for name in ("pressure", "shear", "slip"):
        expected = pytest.approx(
            getattr(plain, name), abs=1e-7 * np.abs(getattr(plain, name)).max()
        )
        assert getattr(turned, name) == expected
        assert getattr(swapped, name)[:, ::-1] == expected


def ring(name, inner, outer, cells, kinds):
    """The ends of a grid, bent round and joined."""
    mesh = block(name, line(outer, 3, inner), line(2 * np.pi, cells), kinds)
    radius, angle = mesh.points.T
    first, last = (np.flatnonzero(np.isclose(angle, end)) for end in (0, 2 * np.pi))
    same = np.arange(len(angle))
    same[last] = first
    return meshes.Mesh(
        np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]),
        {name: same[mesh.regions[name]]},
        {key: same[edges] for key, edges in mesh.boundaries.items()},
    )


@pytest.mark.parametrize(("kinds", "error"), [((9,), 0.002), ((4,), 0.02)])
def test_a_press_fit_of_two_rings_has_lames_pressure(kinds, error):
    mesh = meshes.combine(ring("hub", 10, 12, 61, kinds), ring("shaft", 8, 10, 47, kinds))
    regions = {name: [cells] for name, cells in mesh.regions.items()}
    mesh = meshes.from_cells(mesh.points, regions, mesh.boundaries)
    fit = fem.Interface(("hub_left", "shaft_right"), 0.2, lambda x, _: 0 * x - 0.01)
    model = fem.Model(mesh, [fem.Body(name, STEEL) for name in regions], interfaces=[fit])
    spread = (144 + 100) / (144 - 100) + (100 + 64) / (100 - 64)
    expected = STEEL.plane_strain_modulus * 0.01 / 10 / spread
    assert fem.Solver(model).follow({}).interfaces[0].pressure == pytest.approx(expected, rel=error)


def test_a_load_that_balances_itself_needs_no_support_against_it():
    mesh = ring("hub", 10, 12, 40, (9,))
    mesh = meshes.from_cells(
        mesh.points, {"hub": [mesh.regions["hub"]]}, mesh.boundaries, {"pin": [0]}
    )
    model = fem.Model(
        mesh, [fem.Body("hub", STEEL)], [fem.Support("pin", "y")], {"p": fem.Pressure("hub_left")}
    )
    hoop = fem.Solver(model).follow({"p": 10}).stress([0, 11])[0, 0, 0]
    assert hoop == pytest.approx(10 * 100 / 44 * (1 + 144 / 121), rel=0.002)  # Lame's


def test_a_spring_takes_its_share():
    """A bar on a spring, both in compression: their travels add."""
    mesh = block("bar", line(2, 2), line(5, 3), (6,))
    supports = [fem.Spring("bar_bottom", "y", 4000), fem.Support("bar_left", "x")]
    model = fem.Model(mesh, [fem.Body("bar", STEEL)], supports, {"p": fem.Pressure("bar_top")})
    travel = fem.Solver(model).follow({"p": 10}).displacement([0.7, 5])[0, 0, 1]
    assert travel == pytest.approx(-20 / 4000 - 10 * 5 / STEEL.plane_strain_modulus)


@pytest.mark.parametrize(
    ("surfaces", "lift", "told"),
    [
        (("base_top", "block_top"), 0, "do not face each other"),
        (("base_bottom", "block_top"), 0, "back to back"),
        (("base_top", "block_bottom"), 3, "3 mm apart"),
        (("base_top", "base_top"), 0, "edges in common"),
    ],
)
def test_surfaces_that_cannot_meet_are_refused(surfaces, lift, told):
    mesh = meshes.combine(
        block("base", line(2, 3), [-1, 0]), block("block", line(2, 2), [lift, lift + 1])
    )
    with pytest.raises(fem.ModelError, match=told):
        fem.Solver(model_of(mesh, STEEL, [], {}, 0.3, surfaces))


def test_a_body_that_nothing_holds_is_named():
    mesh = two_blocks((4,), (4,), cells=(3, 2))
    supports = [("base_bottom", "x"), ("base_bottom", "y")]
    loads = {"press": fem.Pressure("block_top"), "push": fem.Force("block_left", x=1)}
    model = model_of(mesh, STEEL, supports, loads, 0.3)
    with pytest.raises(fem.ModelError, match="Nothing holds the body 'block'"):
        fem.Solver(replace(model, interfaces=[]))
    solver = fem.Solver(model)
    with pytest.raises(fem.ModelError, match="'block' against moving along x"):
        solver.with_friction(0).follow({"press": 10, "push": 1})
    with pytest.raises(fem.SolveError, match="'block' against moving along x"):
        solver.follow({"press": 10, "push": [0, 7]})
    with pytest.raises(fem.SolveError, match="'block' against moving along y"):
        solver.follow({"press": -1})
    with pytest.raises(fem.SolveError, match="'block' against turning"):
        solver.with_friction(5).follow({"press": 10, "push": [0, 45]})
