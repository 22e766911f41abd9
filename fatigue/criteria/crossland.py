"""Crossland's criterion."""

import math

import numpy as np

from fatigue.criteria.base import InvariantCriterion
from fatigue.criteria.properties import Supply
from fatigue.history import FloatArray, deviatoric_path, hydrostatic


class Crossland(InvariantCriterion):
    """amplitude of sqrt(J2) + k max hydrostatic stress = tau_f (2 N)^b

    The amplitude is half the longest chord of the deviatoric path. k = 3 torsion limit / axial
    limit - sqrt 3 makes it meet both limits, but is not let fall below zero.
    """

    name = "crossland"

    def prepare(self, supply: Supply) -> None:
        self._torsion = supply.shear_strain_life()
        ratio = supply.torsion_limit() / supply.number("axial_limit")
        self._weight = max(3 * ratio - math.sqrt(3), 0)

    def parameter(self, stress: FloatArray) -> FloatArray:
        path, squared = deviatoric_path(stress), np.zeros(stress.shape[:-2])
        for step in range(1, path.shape[-2]):
            chords = path[..., :step, :] - path[..., step, None, :]
            squared = np.maximum(squared, np.einsum("...c,...c", chords, chords).max(axis=-1))
        return np.sqrt(squared) / 2 + self._weight * hydrostatic(stress).max(axis=-1)

    def curve(self, cycles: FloatArray) -> FloatArray:
        return self._torsion.stress(cycles)
