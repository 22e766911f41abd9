"""The rule that chooses among planes of equal shear variance: take the one that opens most."""

import numpy as np

from fatigue.history import BoolArray, FloatArray, resolver

# Variances this close, relatively, are equal. It is wide enough for stresses that were written to
# a file with six digits, and moves a life by less than 0.01 %.
TIE = 1e-5


def opening(stress: FloatArray, normals: FloatArray) -> FloatArray:
    """Rank planes by their largest normal stress, and then by its range.

        rank = highest normal stress + TIE * range of normal stress

    The histories have shape (points, steps, 6), the normals (points, planes, 3), and the ranks
    (points, planes).
    """
    normal_stress = resolver(normals, normals) @ stress.transpose(0, 2, 1)
    highest = normal_stress.max(axis=-1)
    lowest = normal_stress.min(axis=-1)
    return highest + TIE * (highest - lowest)


def most_opened(
    stress: FloatArray, planes: FloatArray, tied: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Choose the plane that opens most, among each point's tied planes and their twins.

    Args:
        stress: Shape (points, steps, 6).
        planes: A normal and a shear direction each, shape (points, candidates, 2, 3).
        tied: Which of the candidates may be chosen, shape (points, candidates).

    Returns:
        The planes, shape (points, 2, 3), and the rank that `opening` gives each, shape (points,).
    """
    twins = planes[:, :, ::-1]
    candidates = np.concatenate([planes, twins], axis=1)
    normals = candidates[:, :, 0]
    rank = np.where(np.concatenate([tied, tied], axis=1), opening(stress, normals), -np.inf)
    points = np.arange(len(candidates))
    best = rank.argmax(axis=1)
    return candidates[points, best], rank[points, best]
