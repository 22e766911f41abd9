"""The rule that chooses among planes of equal shear variance."""

import numpy as np

from fatigue.history import BoolArray, FloatArray, resolver

# Variances this close, relatively, are equal. It is wide enough for stresses that were written to
# a file with six digits, and moves a life by less than 0.01 %.
TIE = 1e-5


def opening(stress: FloatArray, normals: FloatArray) -> FloatArray:
    """Rank planes by their largest normal stress, and then by its range.

    Takes histories (points, steps, 6) and normals (points, planes, 3), and gives (points, planes).
    """
    normal_stress = resolver(normals, normals) @ stress.transpose(0, 2, 1)
    highest = normal_stress.max(axis=-1)
    return highest + TIE * (highest - normal_stress.min(axis=-1))


def most_opened(
    stress: FloatArray, planes: FloatArray, tied: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Of each point's tied planes and their twins, the one that opens most, and its rank.

    `planes` has shape (points, candidates, 2, 3): a normal and a shear direction. Swapping the two
    gives the twin plane, which carries the same shear stress.
    """
    both = np.concatenate([planes, planes[:, :, ::-1]], axis=1)
    rank = np.where(np.tile(tied, 2), opening(stress, both[:, :, 0]), -np.inf)
    best = np.arange(len(both)), rank.argmax(axis=1)
    return both[best], rank[best]
