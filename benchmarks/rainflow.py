"""Times `fatigue.rainflow` against the fastest counters on PyPI, and checks their counts.

Needs `pip install pylife typhoon-rainflow rfcnt`. Exits 1 if a count differs or the target is
missed. typhoon may use every core, and the others use one. Three things would make counts differ:

- We count a block that repeats, while the peers leave a residue of open half cycles. So each signal
  starts and ends at its highest value, where the halves pair up into our whole cycles.
- typhoon works in single precision, so the signals hold only numbers that it can represent.
- A peer that bins is compared with our count of the binned signal. Ranges of one bin or less are
  left out of that, because rfcnt's hysteresis filter drops some of them.
"""

import argparse
import sys
from functools import partial

import numpy as np
from peers.counters import BIN, COUNTERS, Counter
from peers.timing import best_times
from scipy import signal as filters

import fatigue
from fem.arrays import FloatArray

MOST_TIMES_SLOWER = 2


def closed_block(values: FloatArray) -> FloatArray:
    """The values in single precision, from the highest round to itself."""
    block = np.roll(values, -values.argmax()).astype(np.float32).astype(float)
    return np.append(block, block[0])


def random_signals(points: int) -> dict[str, FloatArray]:
    """White noise, and the same through a narrow filter that leaves 20 points to a cycle."""
    noise = np.random.default_rng(0).normal(size=points - 1)
    narrow = filters.lfilter(*filters.butter(2, [0.09, 0.11], "bandpass"), noise)
    return {"White noise": closed_block(noise), "Narrow band": closed_block(narrow / narrow.std())}


def swelling_signals(points: int) -> dict[str, FloatArray]:
    """Nothing but reversals, whose cycles can be found only one after another."""
    at = np.arange(points - 1)
    growing = (-1) ** at * at / 2 ** (points.bit_length() - 2)  # within the peers' bins
    return {"Growing": closed_block(growing), "Fading": closed_block(growing[::-1])}


def awkward_signals(points: int) -> dict[str, FloatArray]:
    """Other envelopes, for which there is no target."""
    at = np.arange(points, dtype=float)
    sign = 1 - 2 * (at % 2)
    return {
        "Growing, then fading": sign * np.minimum(at, at[::-1]),
        "Growing in steps": sign * (1 + at // 500),
        "Growing, with plateaus": (sign * at).repeat(4)[:points],
        "Slow beats": sign * (1.1 + np.sin(at / 400)),
        "Quick beats": sign * (1.1 + np.sin(at / 50)),
        "Sawtooth of amplitudes": sign * (1 + at % 1000),
        "Equal amplitudes": sign,
    }


def cycles_that_differ(counter: Counter, result: object, signal: FloatArray) -> float:
    """How many cycles one of the two counts has and the other lacks."""
    binned = counter.binned or (lambda values: values)
    ours = fatigue.rainflow(binned(signal)).ranges
    closed, counts, residue = counter.read(result)
    halves = np.abs(np.diff(binned(residue)))
    ranges, kind = np.unique(np.concatenate([ours, closed, halves]), return_inverse=True)
    signed = np.concatenate([-np.ones(len(ours)), counts, np.full(len(halves), 0.5)])
    return np.abs(np.bincount(kind, signed))[ranges > (BIN if counter.binned else 0)].sum()


def compare(title: str, signal: FloatArray, rounds: int) -> bool:
    """Print the table of one signal, and say whether the counts agree and the target is met."""
    calls = {"fretting": partial(fatigue.rainflow, signal)} | {
        name: partial(counter.count, signal.astype(counter.number_type))
        for name, counter in COUNTERS.items()
    }
    peers = best_times(calls, rounds)
    ours, cycles = peers.pop("fretting")
    print(f"\n{title}: {len(signal):,} points, {len(cycles.ranges):,} cycles")
    print(f"  {'fretting':22}{ours:7.3f} s")
    agree = True
    for name, (seconds, result) in peers.items():
        differ = cycles_that_differ(COUNTERS[name], result, signal)
        agree &= differ == 0
        print(f"  {name:22}{seconds:7.3f} s  {differ:g} cycles differ")
    ratio = ours / min(seconds for seconds, _ in peers.values())
    print(f"  Our time is {ratio:.2f} of the fastest peer's (target: at most {MOST_TIMES_SLOWER})")
    return agree and ratio <= MOST_TIMES_SLOWER


def print_worst_cases(points: int, rounds: int) -> None:
    """The time per point at two lengths, which is the same if it is linear, beside pyLife's."""
    shorter, longer = awkward_signals(points // 100), awkward_signals(points // 10)
    print(f"\n{'Worst cases, ns per point':26}{points // 100:>10,}{points // 10:>11,}   pylife")
    for name in shorter:
        calls = {
            "shorter": partial(fatigue.rainflow, shorter[name]),
            "longer": partial(fatigue.rainflow, longer[name]),
            "pylife": partial(COUNTERS["pylife"].count, longer[name]),
        }
        short, long, peer = (1e9 * seconds for seconds, _ in best_times(calls, rounds).values())
        few, many = len(shorter[name]), len(longer[name])
        print(f"  {name:24}{short / few:10.0f}{long / many:11.0f}{peer / many:9.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=int, default=10_000_000)
    parser.add_argument("--rounds", type=int, default=3, help="the best time of these counts")
    options = parser.parse_args()
    signals = random_signals(options.points) | swelling_signals(options.points // 10)
    passed = [compare(title, signal, options.rounds) for title, signal in signals.items()]
    print_worst_cases(options.points, options.rounds)
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
