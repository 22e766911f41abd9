"""Each criterion under the plain loading that it is calibrated on.

The expected values are the Basquin and Coffin-Manson curves, and Mohr's circle. Strain is elastic,
so a criterion of strain returns its curve only for a material without a plastic term.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fatigue
from fatigue.criteria.on_planes import survey

LIFE = 2e5
AXIAL, SHEAR = fatigue.StrainLife(900, -0.1), fatigue.StrainLife(560, -0.1)
MATERIAL = fatigue.Properties(
    youngs_modulus=70000,
    poissons_ratio=0.3,
    yield_strength=400,
    tensile_strength=500,
    axial_limit=180,
    torsion_limit=112,
    strain_life=AXIAL,
    shear_strain_life=SHEAR,
    proportional_damage_coefficient=1e-18,
    proportional_damage_exponent=3,
    nonproportional_damage_coefficient=1e-15,
)
WAVE = np.sin(np.linspace(0, 2 * np.pi, 17))[:, None]
PULL, TWIST = WAVE * [900 * (2 * LIFE) ** -0.1, 0, 0, 0], WAVE * [0, 0, 0, 560 * (2 * LIFE) ** -0.1]
ON_PLANES = [
    name
    for name, kind in fatigue.CRITERIA.items()
    if issubclass(kind, fatigue.PlaneCriterion) and kind.gives_life
]


def assess(name, stress, material=MATERIAL, **options):
    return fatigue.CRITERIA[name](material, **options).assess(stress)


@pytest.mark.parametrize("name", ["findley", "mcdiarmid", "fatemi-socie", "liu-2", "crossland"])
def test_torsion_gives_the_shear_curve(name):
    assert assess(name, TWIST).cycles == pytest.approx(LIFE, rel=1e-4)


@pytest.mark.parametrize("name", ["swt", "liu-1", "brown-miller"])
def test_tension_and_compression_give_the_axial_curve(name):
    assert assess(name, PULL).cycles == pytest.approx(LIFE, rel=1e-3)


@pytest.mark.parametrize("name", ["findley", "crossland"])
def test_two_criteria_meet_both_curves_when_those_are_parallel(name):
    assert assess(name, PULL).cycles == pytest.approx(LIFE, rel=1e-4)


@pytest.mark.parametrize("name", ["swt", "liu-1", "brown-miller"])
def test_the_plastic_term_lengthens_the_life_at_a_stress_on_the_basquin_line(name):
    ductile = replace(MATERIAL, strain_life=fatigue.StrainLife(900, -0.1, 0.2, -0.6))
    assert 1.02 * LIFE < assess(name, PULL, ductile).cycles < 1.3 * LIFE


def test_the_largest_parameter_lies_off_the_textbook_plane():
    """In torsion it is sqrt(1 + k^2) times the shear, on a plane turned by atan(k) / 2."""
    weight, found = 112 / (2 * 500), assess("mcdiarmid", TWIST, maximise=True)
    assert found.parameter == pytest.approx(TWIST.max() * math.hypot(1, weight), rel=1e-6)
    turn = math.acos(np.abs(found.normal[:2]).max())
    assert turn == pytest.approx(math.atan(weight) / 2, abs=1e-3)


def test_swt_takes_a_mean_stress_as_the_root_of_maximum_times_amplitude():
    repeated = (PULL + PULL.max(axis=0)) / math.sqrt(2)
    assert assess("swt", repeated).cycles == pytest.approx(LIFE, rel=1e-4)
    assert assess("swt", PULL - PULL.max(axis=0)).cycles > 1e29


@pytest.mark.parametrize(
    ("parameter", "cycles"),
    [
        (7.0794, 5860),
        (4.6392, 35446),
        (3.5858, 118747),
        (2.8028, 395710),
        (2.3136, 1029610),
        (1.7040, 4819019),
    ],
)
def test_swt_gives_houghtons_lives(parameter, cycles):
    """From his thesis (Nottingham, 2009). It gives the constants as multiples of a yield strength
    that it withholds. 1247 MPa is inferred from these lives, so five of the six are checks."""
    curves = fatigue.StrainLife(2.291 * 1247, -0.0978, 50.5708 * 1247 / 206800, -0.6525)
    steel = fatigue.Properties(youngs_modulus=206800, poissons_ratio=0.28, strain_life=curves)
    stress = WAVE * [math.sqrt(parameter * 206800), 0, 0, 0]
    assert assess("swt", stress, steel).cycles == pytest.approx(cycles, rel=0.005)


def test_the_damage_laws_give_their_uniaxial_integrals():
    """Under a uniaxial stress Rv is 1, so the laws are plain powers of the two extremes."""
    stress = (WAVE + 2) * [100, 0, 0, 0]
    proportional = 1 / (1e-18 * 6 * (300.0**5 - 100.0**5))
    assert assess("damage-proportional", stress).cycles == pytest.approx(proportional)
    other = 2 / (5 * 1e-15 * (300.0**4 - 100.0**4))
    assert assess("damage-nonproportional", stress).cycles == pytest.approx(other)


def test_a_reversed_cycle_passes_through_zero_between_two_steps():
    found = assess("damage-proportional", [[300, 0, 0, 0], [-200, 0, 0, 0]])
    assert found.cycles == pytest.approx(1 / (1e-18 * 6 * 300.0**5))


def turned(stress, rotation):
    rows, columns = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
    tensor = np.zeros((len(stress), 3, 3))
    tensor[:, rows, columns] = tensor[:, columns, rows] = stress
    return (rotation @ tensor @ rotation.T)[:, rows, columns]


@pytest.mark.parametrize("name", fatigue.CRITERIA)
def test_rotation_changes_nothing_out_of_phase_and_in_three_dimensions(name):
    random = np.random.default_rng(1)
    ways = [{}, {"maximise": True}] if name in ON_PLANES else [{}]
    for options in ways * 2:
        angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)[:, None] + random.uniform(0, 7, 6)
        stress = random.normal(0, 80, 6) * np.sin(angles) + random.normal(20, 30, 6)
        rotation = Rotation.random(random_state=random).as_matrix()
        first, second = (
            assess(name, each, **options) for each in (stress, turned(stress, rotation))
        )
        assert second.parameter == pytest.approx(first.parameter, rel=1e-4)


@pytest.mark.parametrize("name", fatigue.CRITERIA)
def test_a_steady_stress_does_no_damage(name):
    assert assess(name, np.tile([300, 50, 0, 80], (4, 1))).cycles == math.inf


def test_the_whole_cycle_counts_and_not_two_instants():
    """The tension peaks while the shear passes zero, where the shear's peaks would miss it."""
    angles = np.linspace(0, 2 * np.pi, 17)
    stress = np.outer(np.sin(angles), [0, 0, 0, 150]) + np.outer(np.cos(angles), [90, 0, 0, 0])
    assert assess("mcdiarmid", stress).parameter == pytest.approx(150 + 0.112 * 90, rel=1e-4)


@pytest.mark.parametrize("name", ON_PLANES)
def test_a_block_follows_miners_rule(name):
    plain = PULL if name in ("swt", "liu-1", "brown-miller") else TWIST
    criterion = fatigue.CRITERIA[name](MATERIAL, maximise=True)
    levels = [1, 0.9, 0.9, 0.8]
    damage = sum(1 / criterion.assess(level * plain).cycles for level in levels)
    block = np.vstack([level * plain[[4, 12]] for level in levels])
    rule = fatigue.VariableAmplitude(critical_damage=0.5)
    found = criterion.assess(block, variable=rule)
    assert found.cycles_per_block == 4
    assert found.cycles == pytest.approx(0.5 * 4 / damage, rel=0.02)


@pytest.mark.parametrize("name", ["findley", "fatemi-socie", "swt"])
def test_a_block_of_one_cycle_twice_has_the_life_of_that_cycle(name):
    random, criterion = np.random.default_rng(3), fatigue.CRITERIA[name](MATERIAL, maximise=True)
    for _ in range(12):
        stress = WAVE[4::8] * random.normal(0, 150, 4) + random.normal(0, 100, 4)
        stress[:, 2] = 0.3 * (stress[:, 0] + stress[:, 1])
        block = criterion.assess(np.tile(stress, (2, 1)), variable=fatigue.VariableAmplitude())
        assert block.cycles == pytest.approx(criterion.assess(stress).cycles, rel=0.01)


def test_an_invariant_refuses_a_block():
    with pytest.raises(ValueError, match="no form for variable amplitude"):
        fatigue.CRITERIA["crossland"](MATERIAL).assess(PULL, variable=fatigue.VariableAmplitude())


def test_missing_shear_constants_are_estimated_by_von_mises_and_marked():
    axial_only = replace(MATERIAL, shear_strain_life=None, torsion_limit=None)
    criterion = fatigue.CRITERIA["mcdiarmid"](axial_only)
    assert set(criterion.supply.estimates) == {"shear_strain_life", "torsion_limit"}
    found = criterion.assess(PULL[:, ::-1] / math.sqrt(3))
    assert found.cycles == pytest.approx(LIFE, rel=1e-4)
    assert not fatigue.CRITERIA["mcdiarmid"](MATERIAL).supply.estimates


def test_a_constant_without_an_estimate_is_named():
    with pytest.raises(fatigue.MissingConstantError, match="needs tensile_strength"):
        fatigue.CRITERIA["mcdiarmid"](replace(MATERIAL, tensile_strength=None))


def test_the_quick_survey_is_close_to_the_full_search_in_plane_strain():
    stress = np.random.default_rng(2).normal(0, 100, (6, 1, 4)) * WAVE + [40, -60, 0, 10]
    stress[..., 2] = 0.3 * (stress[..., 0] + stress[..., 1])
    criteria = [fatigue.CRITERIA[name](MATERIAL, maximise=True) for name in ON_PLANES]
    for criterion, rough in zip(criteria, survey(criteria, stress), strict=True):
        assert rough.parameter == pytest.approx(criterion.assess(stress).parameter, rel=0.02)


def test_a_survey_of_many_points_with_a_pause_is_that_of_each_alone_without():
    stress = np.random.default_rng(3).normal(0, 100, (40, 9, 4))
    paused = np.repeat(stress, [1, 5, 1, 1, 30, 1, 1, 1, 2], axis=1)
    paused[7, 3] = stress[7, 0] = 500 * np.array([1, 0, 0.3, 0.2])  # one point does not pause
    paused[7, 0] = paused[7, 1]
    criteria = [fatigue.CRITERIA[name](MATERIAL) for name in ON_PLANES]
    together = survey(criteria, paused)
    for point in (0, 7, 39):
        for found, alone in zip(together, survey(criteria, stress[[point]]), strict=True):
            assert found.parameter[point] == pytest.approx(alone.parameter[0], rel=1e-12)
            assert found.rho[point] == pytest.approx(alone.rho[0], rel=1e-9)


def hookes_law(stress):
    """Give the tensor's strain, as in Timoshenko and Goodier."""
    return (1.3 * stress - 0.3 * stress[:, :3].sum(axis=1)[:, None] * [1, 1, 1, 0]) / 70000


@pytest.mark.parametrize("variable", [None, fatigue.VariableAmplitude()])
@pytest.mark.parametrize("name", fatigue.CRITERIA)
def test_the_elastic_strain_gives_the_same_life_as_no_strain(name, variable):
    criterion = fatigue.CRITERIA[name](MATERIAL)
    variable = variable if criterion.counts_cycles else None
    stress = PULL + np.roll(TWIST, 3, axis=0) / 2 + [40, 10, 15, 0]
    given = criterion.assess(stress, strain=hookes_law(stress), variable=variable)
    assert given.parameter == pytest.approx(criterion.assess(stress, variable=variable).parameter)


def test_the_true_strain_of_a_coupon_gives_the_life_of_its_curve():
    """The curves are Coffin and Manson's, at 500 cycles, where much of the strain is plastic."""
    axial = fatigue.StrainLife(900, -0.1, 0.4, -0.6)
    shear = fatigue.StrainLife(560, -0.1, 0.7, -0.6)
    material = replace(MATERIAL, strain_life=axial, shear_strain_life=shear)
    pull = WAVE * [axial.stress(500), 0, 0, 0]
    stretch = hookes_law(pull) + WAVE * [1, -0.5, -0.5, 0] * axial.plastic_strain(500)
    twist = WAVE * [0, 0, 0, shear.stress(500)]
    distortion = hookes_law(twist) + WAVE * [0, 0, 0, 0.5] * shear.plastic_strain(500)
    for name, stress, strain in (
        ("swt", pull, stretch),
        ("liu-1", pull, stretch),
        ("brown-miller", pull, stretch),
        ("fatemi-socie", twist, distortion),
        ("liu-2", twist, distortion),
    ):
        criterion = fatigue.CRITERIA[name](material)
        assert criterion.assess(stress, strain=strain).cycles == pytest.approx(500, rel=2e-3)
        assert criterion.assess(stress).cycles > 1000


@pytest.mark.parametrize("strain", [np.zeros((3, 4)), np.zeros((17, 3)), PULL * np.nan, 0.1])
def test_a_strain_that_does_not_match_its_stress_is_refused(strain):
    with pytest.raises(ValueError, match="The strain needs"):
        fatigue.CRITERIA["swt"](MATERIAL).assess(PULL, strain=strain)


def test_mwcm_as_a_criterion_reads_the_curves_that_it_is_given():
    """Twice the axial strength, on a slope of 8, lasts 1e6 / 2^8 cycles."""
    curves = fatigue.ModifiedWohlerCurves(
        axial_strength=100,
        axial_slope=8,
        torsion_strength=80,
        torsion_slope=7,
        mean_stress_sensitivity=0.2,
        reference_cycles=1e6,
    )
    criterion = fatigue.CRITERIA["mwcm"](replace(MATERIAL, wohler_curves=curves))
    assert criterion.assess(WAVE * [200, 0, 0, 0]).cycles == pytest.approx(1e6 / 2**8)
    assert criterion.cycles(160) == pytest.approx(1e6 / 2**7)  # its `curve` is that of torsion
    assert not criterion.supply.estimates


def test_without_those_curves_mwcm_returns_basquins_lines_and_says_so():
    criterion = fatigue.CRITERIA["mwcm"](MATERIAL)
    assert criterion.assess(np.array([PULL, TWIST])).cycles == pytest.approx([LIFE, LIFE])
    assert list(criterion.supply.estimates) == ["wohler_curves"]


def test_the_fatigue_limit_as_a_criterion_gives_a_verdict_and_no_life():
    """Under reversed tension, 1 + SU is the amplitude over the limit."""
    found = assess("fatigue-limit", np.array([WAVE * [90, 0, 0, 0], WAVE * [270, 0, 0, 0]]))
    assert found.parameter == pytest.approx([0.5, 1.5])
    assert found.cycles.tolist() == [math.inf, 0]
