"""The rainflow counters on PyPI, each with the settings that might be its fastest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import rfcnt
import typhoon
from pylife.stress import rainflow as pylife

from fem.arrays import FloatArray

BIN = 0.125  # of a signal with unit variance. A power of two, so that binning has no round-off
_LOWEST, _BINS = -8.0, 128

# The range of each kind of cycle, how many there are of it, and the reversals that are left open.
Count = tuple[FloatArray, FloatArray, FloatArray]


@dataclass(frozen=True)
class Counter:
    """`count` is timed, on numbers of the type that it prefers, and `read` is not.

    `binned` does to a signal what the counter does to it, if the counter gives only a histogram.
    """

    count: Callable[[Any], Any]
    read: Callable[[Any], Count]
    number_type: type = np.float64
    binned: Callable[[FloatArray], FloatArray] | None = None


def _pylife(signal: FloatArray, pieces: int) -> Any:
    detector = pylife.FourPointDetector(recorder=pylife.LoopValueRecorder())
    for piece in np.array_split(signal, pieces):
        detector.process(piece)
    return detector


def _read_pylife(detector: Any) -> Count:
    ranges = np.abs(detector.recorder.values_from - detector.recorder.values_to)
    return ranges, np.ones(len(ranges)), detector.residuals


def _read_typhoon(result: Any) -> Count:
    cycles, residue = result
    return np.ptp(list(cycles), axis=1), np.array(list(cycles.values())), residue.astype(float)


def _to_nearest_bin(signal: FloatArray) -> FloatArray:
    return np.floor(signal / BIN + 0.5) * BIN


def _rfcnt(signal: FloatArray) -> Any:
    return rfcnt.rfc(
        signal,
        class_width=BIN,
        class_count=_BINS,
        class_offset=_LOWEST,
        residual_method=rfcnt.ResidualMethod.NONE,
        spread_damage=rfcnt.SDMethod.NONE,
    )


def _read_rfcnt(result: Any) -> Count:
    starts, ends = np.nonzero(result["rfm"])
    return BIN * np.abs(starts - ends), result["rfm"][starts, ends], result["res"]


def _to_bin_below(signal: FloatArray) -> FloatArray:
    return np.floor(signal / BIN) * BIN


# pyLife's three-point detector and typhoon's RainflowContext are slower than these.
COUNTERS = {
    "pylife": Counter(partial(_pylife, pieces=1), _read_pylife),
    "pylife, in 8 pieces": Counter(partial(_pylife, pieces=8), _read_pylife),
    "pylife, in 32 pieces": Counter(partial(_pylife, pieces=32), _read_pylife),
    "typhoon": Counter(typhoon.rainflow, _read_typhoon, np.float32),
    "typhoon, binned": Counter(
        partial(typhoon.rainflow, bin_size=BIN), _read_typhoon, np.float32, _to_nearest_bin
    ),
    "rfcnt, binned": Counter(_rfcnt, _read_rfcnt, binned=_to_bin_below),
}
