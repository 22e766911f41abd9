"""The plane search against a brute-force scan, and against states that can be solved by hand."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fatigue
from fatigue.planes import general_states, summits

TIME = np.linspace(0, 2 * np.pi, 72, endpoint=False)
SINE, COSINE = np.sin(TIME), np.cos(TIME)


def history(**components):
    names = ["xx", "yy", "zz", "xy", "xz", "yz"]
    return np.column_stack([components.get(name, 0) + 0 * TIME for name in names])


def tensors(stress):
    return stress[..., [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]


def rotated(stress, seed):
    rotation = Rotation.random(random_state=seed).as_matrix()
    return (rotation @ tensors(stress) @ rotation.T)[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def scanned_variance(stress, weights):
    """Try normals 1 degree apart. On each, the best direction is an eigenvector."""
    polar, around = np.radians(np.mgrid[0:91, 0:360].reshape(2, -1))
    normal = np.stack(
        [np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)], 1
    )
    traction = np.einsum("tij,nj->nti", tensors(stress - weights @ stress), normal)
    shear = traction - (traction @ normal[..., None]) * normal[:, None]
    return np.linalg.eigvalsh(shear.transpose(0, 2, 1) * weights @ shear).max()


@pytest.mark.parametrize("components", [4, 6])
@pytest.mark.parametrize("seed", range(12))
def test_search_matches_brute_force(seed, components):
    random = np.random.default_rng(seed)
    steps = int(random.integers(2, 12))
    stress = 100 * random.normal(size=(steps, 6)) * (np.arange(6) < components)
    weights = random.dirichlet(np.ones(steps))
    plane = fatigue.maximum_variance_plane(stress[:, :components], weights)
    traction = tensors(stress) @ plane.normal
    assert plane.shear_stress == pytest.approx(traction @ plane.direction)
    assert plane.normal_stress == pytest.approx(traction @ plane.normal)
    assert plane.normal @ plane.direction == pytest.approx(0, abs=1e-12)
    variance = weights @ (plane.shear_stress - weights @ plane.shear_stress) ** 2
    assert 1 - 1e-9 <= variance / scanned_variance(stress, weights) < 1.001
    twin = tensors(stress) @ plane.direction @ plane.direction
    assert plane.normal_stress.max() >= twin.max() - 1e-2


@pytest.mark.parametrize("components", [4, 6])
def test_many_points_at_once_are_invariant_under_rotation_and_scaling(components):
    stress = np.random.default_rng(1).normal(size=(20, 15, 7, 6)) * (np.arange(6) < components)
    plane = fatigue.maximum_variance_plane(stress)
    turned = fatigue.maximum_variance_plane(1e6 * rotated(stress, 2))
    assert turned.normal.shape == (20, 15, 3)
    assert np.abs(turned.shear_stress) / 1e6 == pytest.approx(np.abs(plane.shear_stress), abs=1e-6)
    assert turned.normal_stress / 1e6 == pytest.approx(plane.normal_stress, abs=1e-6)


def rival_summits(count, seed):
    """Histories of three shears of nearly equal variance, on unrelated planes."""
    random = np.random.default_rng(seed)
    frames = Rotation.random(3 * count, random_state=seed).as_matrix().reshape(count, 3, 3, 3)
    shears = fatigue.history.resolver(frames[:, :, 0], frames[:, :, 1]) * [2, 2, 2, 1, 1, 1]
    waves = np.column_stack([SINE, COSINE, np.sin(2 * TIME)])
    return waves @ (shears * random.uniform(0.97, 1, (count, 3, 1))) + random.normal(size=6)


def test_one_climb_and_its_proof_find_the_plane_of_many_climbs(monkeypatch):
    stress = rival_summits(300, seed=0)
    plane = fatigue.maximum_variance_plane(stress)
    monkeypatch.setattr(general_states, "_MARGIN_IN_TIES", 1e9)  # which nothing meets
    plain = fatigue.maximum_variance_plane(stress)
    assert np.abs(plane.shear_stress) == pytest.approx(np.abs(plain.shear_stress), abs=1e-7)
    assert plane.normal_stress == pytest.approx(plain.normal_stress, abs=1e-7)


def test_the_proof_holds_at_most_highest_summits_and_at_no_other():
    stress = rival_summits(200, seed=1)
    covariance = np.array([np.cov(each.T) for each in stress])
    starts = general_states.spread_frames(24, len(stress))
    frames, variance, _ = general_states._climb(covariance, starts, tie=1e-5)
    local = summits.covariance_in(frames.reshape(-1, 3, 3), covariance.repeat(24, axis=0))
    proven = summits.is_proven_highest(local, margin=0).reshape(variance.shape)
    highest = variance > (1 - 1e-9) * variance.max(axis=1, keepdims=True)
    assert (~highest).any(axis=1).sum() > 20
    assert not proven[~highest].any()
    assert proven[highest].mean() > 0.8


# Each with its shear amplitude and the largest normal stress among the planes that tie for it.
TIES = {
    "tension": (history(xx=100 * SINE), 50, 50),
    "torsion over static tension": (history(xy=80 * SINE, yy=30), 80, 30),
    # The cone n = (x + y cos c + z sin c) / sqrt 2 ties. Its static normal stress is
    # xy cos c + zz sin^2 c / 2, which is largest at cos c = xy / zz.
    "tension over static shear": (history(xx=100 * SINE, xy=20), 50, 70),
    "best plane inside the cone": (history(xx=100 * SINE, xy=20, zz=80), 50, 92.5),
    "equal biaxial": (history(xx=100 * SINE, yy=100 * SINE, xy=30), 50, 65),
    "turning shear": (history(xx=60 * SINE + 25, yy=-60 * SINE, xy=60 * COSINE), 60, 85),
    "tension and torsion at 90 degrees": (history(xx=100 * SINE, xy=50 * COSINE), 50, 100),
}


@pytest.mark.parametrize("seed", [None, 0, 1, 2])
@pytest.mark.parametrize("name", TIES)
def test_ties_go_to_the_largest_normal_stress_in_any_axes(name, seed):
    stress, shear_amplitude, normal_stress = TIES[name]
    if seed is not None:
        stress = rotated(stress, seed).round(5)  # as if read from a file
    plane = fatigue.maximum_variance_plane(stress)
    assert np.sqrt(2) * plane.shear_stress.std() == pytest.approx(shear_amplitude, rel=1e-4)
    assert plane.normal_stress.max() == pytest.approx(normal_stress, rel=2e-3)


def test_plane_strain_can_put_the_plane_at_45_degrees_to_z():
    plane = fatigue.maximum_variance_plane(
        history(xx=100 * SINE, yy=90 * SINE, zz=57 * SINE)[:, :4]
    )
    assert np.abs(plane.normal) == pytest.approx([0.5**0.5, 0, 0.5**0.5], abs=1e-9)
    assert plane.shear_stress.max() == pytest.approx((100 - 57) / 2)


@pytest.mark.parametrize(
    ("stress", "weights"),
    [
        (np.zeros((5, 3)), None),
        (np.zeros((0, 6)), None),
        (np.full((5, 4), np.nan), None),
        (np.zeros((2, 4)), [1, -1]),
        (np.zeros((2, 4)), [1, 1, 1]),
    ],
)
def test_malformed_histories_are_refused(stress, weights):
    with pytest.raises(ValueError, match=r"history|weights"):
        fatigue.maximum_variance_plane(stress, weights)
