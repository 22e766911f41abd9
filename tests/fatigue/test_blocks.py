"""The life of a block depends on the path of its stress, and not on its pace or its axes.

Expected lives are the calibration curves, sums worked out by hand from them, or the life of the
same path at another pace, in other axes or with fewer cycles.
"""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import fatigue
from fatigue.planes.chords import largest_cycle
from fatigue.planes.most_damage import shear_path
from fatigue.planes.replay import cycles_in
from fatigue.timed_cycles import TimedCycles
from tests.fatigue.test_critical_plane import rotated
from tests.fatigue.test_life import AXIAL, IRON, PRESSURE, STEEL, TORSION, wave

BLOCK = fatigue.VariableAmplitude()
ALLOY = fatigue.Properties(
    youngs_modulus=200e3,
    poissons_ratio=0.3,
    yield_strength=500,
    tensile_strength=700,
    axial_limit=200,
    strain_life=fatigue.StrainLife(900, -0.1),
)
ON_PLANES = [
    name
    for name, kind in fatigue.CRITERIA.items()
    if issubclass(kind, fatigue.PlaneCriterion) and kind.gives_life
]


def blocks(criterion, stress, variable=BLOCK):
    found = criterion.assess(stress, variable=variable)
    return float(found.cycles / found.cycles_per_block)


def random_cycle(random, size, steps=12):
    """Two sines out of phase, in a plane state. It begins at no stress."""
    angles = np.arange(steps) * 2 * np.pi / steps
    in_phase = np.outer(np.sin(angles), random.normal(size=4))
    out_of_phase = np.outer(np.cos(angles) - 1, random.normal(0, 0.3, size=4))
    return size * (in_phase + out_of_phase)


def random_block(random):
    cycle = random_cycle(random, 120)
    levels = [1, *random.uniform(0.3, 1, size=random.integers(3))]
    return np.vstack([level * cycle for level in levels]) + random.normal(0, 40, size=4)


def at_another_pace(random, stress):
    """The same path with more rows along it, and with a pause."""
    pause = np.full(20, random.uniform(0, len(stress)))
    more = random.uniform(0, len(stress), size=10)
    instants = np.sort(np.concatenate([np.arange(len(stress)), more, pause]))
    closed = np.vstack([stress, stress[:1]])
    return np.column_stack([np.interp(instants, range(len(closed)), each) for each in closed.T])


def with_more_cycles(random, stress):
    """The same block, interrupted anywhere by three cycles of another kind."""
    at = random.integers(len(stress))
    added = stress[at] + random_cycle(random, random.choice([0.1, 4, 25]))
    return np.vstack([stress[:at], added, added, added, stress[at:]])


def check_both_properties(criterion, seed):
    random = np.random.default_rng(seed)
    stress = random_block(random)
    life = blocks(criterion, stress)
    assert blocks(criterion, at_another_pace(random, stress)) == pytest.approx(life, rel=0.01)
    assert blocks(criterion, with_more_cycles(random, stress)) <= 1.02 * life


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("curves", [STEEL, IRON], ids=["rho is free", "rho is capped at 1"])
def test_pace_changes_no_life_and_more_cycles_lengthen_none(curves, seed):
    check_both_properties(curves, seed)


@pytest.mark.parametrize("name", ON_PLANES)
def test_the_other_criteria_have_both_properties(name):
    check_both_properties(fatigue.CRITERIA[name](ALLOY), seed=ON_PLANES.index(name))


@pytest.mark.parametrize("components", [4, 6])
@pytest.mark.parametrize("steps", [4, 6, 12, 60])
def test_the_axes_change_neither_the_life_nor_the_count_of_an_erratic_history(steps, components):
    random = np.random.default_rng([steps, components])
    for seed in range(5):
        stress = np.zeros((steps, 6))
        stress[:, :components] = random.normal(0, 40, (steps, components))
        relabelled = stress[:, [1, 2, 0, 5, 3, 4]]
        alike = np.array([stress, relabelled, rotated(stress, seed)])
        for options in ({"variable": BLOCK}, {"replay": True}):
            lives = IRON.assess(alike, **options).cycles
            assert lives == pytest.approx(lives[0], rel=1e-3)
        assert len({cycles_in(shear_path(each), gate=0) for each in alike}) == 1


@pytest.mark.parametrize("components", [1, 2, 3, 5])
def test_the_largest_cycle_is_the_longest_of_all_chords(components):
    """SciPy measures every pair of steps."""
    random = np.random.default_rng(components)
    for steps in random.integers(2, 300, size=40):
        path = 1000 + random.normal(size=(steps, components))
        start, turn = largest_cycle(path)
        assert np.linalg.norm(path[turn] - path[start]) == pytest.approx(pdist(path).max())


def test_a_chord_that_shares_an_end_with_the_longest_proposes_its_plane():
    """The chord from the first row to the fifth is 4 % shorter, but opens its plane far more."""
    stress = np.random.default_rng(6005).normal(0, 40, (6, 6)).round()[:, :4]
    assert blocks(IRON, stress) <= 1.02 * IRON.assess(stress[[0, 4]]).cycles


@pytest.mark.parametrize("steps", [4, 12, 50])
def test_a_replay_gives_a_table_of_sines_its_own_life_at_any_pace(steps):
    random = np.random.default_rng(steps)
    stress = random_cycle(random, 120, steps) + 30
    replayed = STEEL.assess(at_another_pace(random, stress), replay=True)
    assert replayed.cycles == pytest.approx(STEEL.assess(stress).cycles, rel=1e-4)


def test_a_circle_of_shear_takes_the_plane_that_opens_most():
    # Every plane along z carries 100 MPa of shear. That normal to x has rho = 2, so its strength
    # is 130 - 2 * 30 and its slope 10 - 2 * 2.
    stress = wave(AXIAL, 200) + np.roll(wave(TORSION, 100), 4, axis=0)
    assert blocks(STEEL, stress) == pytest.approx(1e6 * (70 / 100) ** 6, rel=1e-3)


def test_each_cycle_is_read_on_the_curve_of_its_own_rho():
    # Under 200 MPa of pressure, rho = -0.5 * 200 / 160, so the strength is 148.75, the slope 11.25.
    shear = np.outer([170, -170, 0, 160, -160, 165], TORSION)
    stress = shear + np.outer([0, 0, 200, 200, 200, 200], PRESSURE)
    found = STEEL.assess(stress, variable=BLOCK)
    # The cycle of 170 MPa spans both pressures, so rho = (-0.5 * 100 + 100) / 170.
    rho = 50 / 170
    outer = (170 / (130 - 30 * rho)) ** (10 - 2 * rho)
    inner = (160 / 148.75) ** 11.25
    damages = np.sort(STEEL._count(stress, np.ones(len(stress)), BLOCK)[2])
    assert damages == pytest.approx([inner / 1e6, outer / 1e6], rel=1e-3)
    assert found.rho == pytest.approx(rho)


def test_a_larger_harmless_cycle_does_not_turn_the_plane_from_the_harmful_ones():
    # The iron bears 145.8 MPa of shear in torsion, but only 48 MPa in tension.
    stress = np.vstack([wave(np.eye(6)[0], *[120] * 20), wave(np.eye(6)[5], 90)])
    tension_alone = 1e6 * (96.63 / 120) ** 8 / 20
    assert blocks(IRON, stress) == pytest.approx(tension_alone, rel=0.02)


def test_many_small_cycles_are_not_hidden_by_a_few_large_ones_of_other_kinds():
    random = np.random.default_rng(0)
    overloads = [wave(TORSION, 100) + wave(random.normal(size=4), 15) for _ in range(10)]
    stress = np.vstack([wave(AXIAL, *[120] * 1000), *overloads])
    assert blocks(IRON, stress) <= 1.02 * 1e6 * (96.63 / 120) ** 8 / 1000


def test_a_second_cycle_does_not_put_the_first_beyond_the_knee():
    assert blocks(STEEL, wave(AXIAL, 100, 1)) == pytest.approx(1e6 * 2**8)


def test_idle_cycles_count_in_the_life_but_not_in_the_critical_distance():
    found = STEEL.assess(wave(AXIAL, 200, *[2] * 9), variable=BLOCK)
    assert (found.cycles, found.equivalent_cycles) == pytest.approx((1e7, 1e6))


@pytest.mark.parametrize("fall", [0.3, -0.3], ids=["stress falls", "stress rises with depth"])
def test_small_cycles_never_move_the_depth_to_a_longer_life(fall):
    def life(levels):
        def assess(depths):
            histories = [wave(TORSION, *150 * levels * (depth / 0.15) ** -fall) for depth in depths]
            return STEEL.assess(histories, variable=BLOCK)

        distance = fatigue.CriticalDistance(0.6, -0.05)
        point = fatigue.point_method(assess, distance, deepest=1, variable=BLOCK)
        return point.cycles / len(levels)

    assert life(np.array([1, *[0.5] * 10])) <= 1.001 * life(np.ones(1))


def test_time_averages_are_the_published_ones():
    """Kouanga et al. (2023). A pause of three periods halves both amplitudes, but not the mean."""
    stress = np.vstack([wave(AXIAL, 160), np.zeros((48, 4))]) + 160 * AXIAL
    found = STEEL.assess(stress, variable=fatigue.VariableAmplitude(weighting="time"))
    assert (found.shear_amplitude, found.rho) == pytest.approx((40, (0.5 * 80 + 40) / 40))
    with pytest.raises(ValueError, match='"cycles" or "time"'):
        fatigue.VariableAmplitude(weighting="damage")


def test_the_extremes_in_the_cycles_of_a_long_history_are_those_of_a_plain_search():
    random = np.random.default_rng(1)
    counted, other = random.normal(size=(2, 3000))
    cycles = TimedCycles(counted[None], as_sampled=True)
    assert np.sort(cycles.highest - cycles.lowest) == pytest.approx(
        np.sort(fatigue.rainflow(counted).ranges)
    )
    expected = []
    for start, turn in cycles.reversals.T:
        outward = np.sign(counted[start] - counted[turn]) * np.roll(counted, -start)
        close = np.append(outward[1:] > outward[0], True).argmax()
        expected.append(np.roll(other, -start)[: close + 1].max())
    assert cycles.extremes_of(other[None])[1] == pytest.approx(expected)


def test_round_off_does_not_decide_which_of_two_equal_cycles_holds_the_other():
    other = np.array([[0.0, 0, 1, 2, 3, 4, 5]])
    found = []
    for error in (-1e-13, 1e-13):
        cycles = TimedCycles(np.array([[9, -9, 4, 0, 4 + error, -2, 6]]))
        found.append(np.sort(cycles.extremes_of(other)[0]))
    assert found[0] == pytest.approx(found[1])


def test_blocks_that_are_counted_together_have_the_lives_that_they_have_alone():
    random = np.random.default_rng(5)
    sizes = random.uniform(10, 60, (6, 8))
    stress = np.array([np.vstack([random_cycle(random, size) for size in row]) for row in sizes])
    stress[2] = 30  # a block without cycles, among the others
    together = IRON.assess(stress, variable=BLOCK)
    for point, block in enumerate(stress):
        alone = IRON.assess(block, variable=BLOCK)
        assert together.cycles[point] == pytest.approx(alone.cycles, rel=1e-9)
        assert together.cycles_per_block[point] == alone.cycles_per_block
