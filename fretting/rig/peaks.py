"""Adds load steps where the stress that sets the life peaks between two of them.

Stress need not peak when a load does. It can peak as the pad begins to slide, or at any time if the
loads are out of phase. Missing a peak of normal stress by 1 % can lengthen a life by a tenth.
"""

import numpy as np

import fatigue
from fem.arrays import FloatArray, IntArray
from fretting.cases.block import Block

_SHARP_ENOUGH = 0.002  # the step beside a peak is within this share of the shear range of it
_PARTS = np.arange(1, 4) / 4


def times_near_peaks(block: Block, plane: fatigue.CriticalPlane) -> FloatArray:
    """More times, on both sides of each peak that the steps may have cut off."""
    steps = len(block.time) - 1  # the last repeats the first
    intervals: list[IntArray] = [np.zeros(0, dtype=np.intp)]
    for shear, normal in zip(plane.shear_stress[:, :-1], plane.normal_stress[:, :-1], strict=True):
        # Under variable amplitude every reversal of shear counts, and normal stress is averaged.
        for history in (shear,) if block.variable else (shear, normal):
            peaks = _reversals(history) if block.variable else _extremes(history)
            peaks = np.setdiff1d(peaks, _load_corners(block))
            beside = history.take([peaks - 1, peaks + 1], mode="wrap")
            blunt = np.abs(beside - history[peaks]).max(axis=0) > _SHARP_ENOUGH * np.ptp(shear)
            intervals += [(peaks[blunt] - 1) % steps, peaks[blunt]]
    starts = np.unique(np.concatenate(intervals))
    return np.ravel(block.time[starts, None] + np.diff(block.time)[starts, None] * _PARTS)


def _load_corners(block: Block) -> IntArray:
    """The steps at which the loads turn back, where a peak of stress is met exactly."""
    if block.curved:
        return np.zeros(0, dtype=np.intp)
    return np.concatenate([_reversals(values[:-1]) for values in block.loads.values()])


def _extremes(history: FloatArray) -> IntArray:
    return np.array([history.argmin(), history.argmax()])


def _reversals(history: FloatArray) -> IntArray:
    return np.flatnonzero((history - np.roll(history, 1)) * (history - np.roll(history, -1)) > 0)
