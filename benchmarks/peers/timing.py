"""The time of calls within this process."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any


def best_times(calls: Mapping[str, Callable[[], Any]], rounds: int) -> dict[str, tuple[float, Any]]:
    """The least seconds of each call, and its result. They take turns, to share any disturbance."""
    best = dict.fromkeys(calls, (math.inf, None))
    for _ in range(rounds):
        for name, call in calls.items():
            start = time.perf_counter()
            result = call()
            best[name] = min(time.perf_counter() - start, best[name][0]), result
    return best
