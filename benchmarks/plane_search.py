"""Times `fatigue.maximum_variance_plane` against a scan in steps of 1 degree, and checks it.

The scan is a fast one. It works on the covariance of the stress and not on the history, and takes
the best shear direction of each plane from a 2 x 2 eigenproblem, so only the two angles of the
normal are scanned. Its table of planes is built beforehand, untimed. Unlike ours, it does not
choose among planes that tie, so the answers are compared by their shear amplitude.

Exits 1 if the scan finds a better plane than ours, or falls further short than its step explains.
"""

import sys
from functools import partial

import numpy as np
from peers.timing import best_times
from threadpoolctl import threadpool_limits

import fatigue
from fatigue.planes.ties import TIE
from fem.arrays import FloatArray

STEP = np.radians(1)
# No normal is over STEP / sqrt(2) from the grid. Turning by t keeps at least cos 2t of the shear on
# the best plane.
MOST_SHORTFALL = 1 - np.cos(np.sqrt(2) * STEP)
STEPS, ROUNDS, POINTS_AT_ONCE = 64, 3, 8
_ROWS, _COLUMNS = np.triu_indices(6)


def plane_table() -> FloatArray:
    """Weights on the covariance's upper triangle, shape (3, 21, planes).

    With a and b the shears along two axes in a plane, they give (var a + var b) / 2,
    (var a - var b) / 2 and cov(a, b).
    """
    around, down = np.meshgrid(*[np.arange(0, np.pi - STEP / 2, STEP)] * 2)
    around, down = around.ravel(), down.ravel()
    normal = np.array([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)])
    level = np.array([-np.sin(around), np.cos(around), np.zeros_like(around)])

    def shear(direction: FloatArray) -> FloatArray:
        outer = normal[:, None] * direction
        mixed = [outer[i, j] + outer[j, i] for i, j in ((0, 1), (0, 2), (1, 2))]
        return np.array([outer[0, 0], outer[1, 1], outer[2, 2], *mixed])

    def product(one: FloatArray, other: FloatArray) -> FloatArray:
        both = one[_ROWS] * other[_COLUMNS] + one[_COLUMNS] * other[_ROWS]
        return both / np.where(_ROWS == _COLUMNS, 2, 1)[:, None]

    a, b = shear(level), shear(np.cross(normal, level, axis=0))
    first, second = product(a, a), product(b, b)
    return np.array([(first + second) / 2, (first - second) / 2, product(a, b)])


def scan(stress: FloatArray, table: FloatArray) -> FloatArray:
    """The largest variance of shear that each history, (points, steps, 6), has on the planes."""
    varying = stress - stress.mean(axis=1, keepdims=True)
    covariance = (varying.transpose(0, 2, 1) @ varying)[:, _ROWS, _COLUMNS] / stress.shape[1]
    largest = []
    for start in range(0, len(stress), POINTS_AT_ONCE):
        mean, half_difference, mixed = covariance[start : start + POINTS_AT_ONCE] @ table
        largest.append((mean + np.sqrt(half_difference**2 + mixed**2)).max(axis=1))
    return np.concatenate(largest)


def histories(points: int, components: int) -> FloatArray:
    """Two harmonics of random size and phase in each component. The other components are zero."""
    random = np.random.default_rng(0)
    angle = np.outer(np.linspace(0, 2 * np.pi, STEPS, endpoint=False), [1, 2])
    stress = np.hstack([np.sin(angle), np.cos(angle)]) @ random.normal(0, 50, (points, 4, 6))
    stress[..., components:] = 0
    return stress


def main() -> None:
    table, agree = plane_table(), True
    print(f"{'':8}{'Points':>7}{'Ours, ms':>10}{'Scan, ms':>10}{'Ratio':>7}  Ours above the scan")
    for name, components in (("Plane", 4), ("General", 6)):
        for points in (1, 50, 2000):
            stress = histories(points, components)
            calls = {
                "ours": partial(fatigue.maximum_variance_plane, stress),
                "scan": partial(scan, stress, table),
            }
            with threadpool_limits(1):
                (ours, plane), (scanned, variance) = best_times(calls, ROUNDS).values()
            shortfall = 1 - np.sqrt(variance / plane.shear_stress.var(axis=1))
            agree &= bool(shortfall.min() >= -TIE and shortfall.max() <= MOST_SHORTFALL)
            print(
                f"{name:8}{points:7,}{1e3 * ours:10.2f}{1e3 * scanned:10.2f}{scanned / ours:7.1f}"
                f"  {shortfall.min():+.4%} to {shortfall.max():+.4%}"
            )
    print(f"The step explains up to {MOST_SHORTFALL:.4%} of the shear amplitude.")
    sys.exit(0 if agree else 1)


if __name__ == "__main__":
    main()
