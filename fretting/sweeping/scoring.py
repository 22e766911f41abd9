"""Scores a sweep against the tests that its rows stand for."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from fretting.results.blocks import Block, facts
from fretting.suites.scores import score


def scores_of(table: Sequence[Mapping[str, Any]]) -> dict[str, Any] | None:
    """None if no row has both a test and an estimate. Only specimens that broke give a ratio."""
    tested = [row for row in table if row["cycles_measured"]]
    lives = [row for row in tested if "life.cycles" in row]
    verdicts = [row for row in tested if "fatigue_limit.endures" in row]
    if not (lives or verdicts):
        return None
    broken = [row for row in lives if not row["runout"]]
    bounded = [row for row in broken if 0 < row["life.cycles"] < math.inf]
    runouts = [row for row in lives if row["runout"]]
    scores = score(*([row[key] for row in bounded] for key in ("life.cycles", "cycles_measured")))
    return scores | {
        "count": len(broken),
        "unbounded": len(broken) - len(bounded),
        "runouts": len(runouts),
        "correct_runouts": sum(row["life.cycles"] >= row["cycles_measured"] for row in runouts),
        "verdicts": len(verdicts),
        "correct_verdicts": sum(row["fatigue_limit.endures"] == row["runout"] for row in verdicts),
    }


def score_blocks(scores: Mapping[str, Any] | None) -> list[Block]:
    """The scores for a person."""
    if scores is None:
        return []
    rows = []
    if scores["count"]:
        rows += [(f"within {n}x", f"{scores[f'within_{n}x']} of {scores['count']}") for n in (2, 3)]
    if scores["rms_log10"] is not None:
        rows += [
            ("RMS", f"{scores['rms_log10']:.2f}, of log10(estimated / measured)"),
            ("bias", f"{scores['bias_log10']:+z.2f}; a negative bias is on the safe side"),
        ]
    if scores["unbounded"]:
        rows.append(("unbounded", f"{scores['unbounded']}, counted as misses and not in the RMS"))
    if scores["runouts"]:
        share = f"{scores['correct_runouts']} of {scores['runouts']}"
        rows.append(("run-outs", f"{share} estimated to last at least as long"))
    if scores["verdicts"]:
        rows.append(
            ("fatigue limit", f"{scores['correct_verdicts']} of {scores['verdicts']} right")
        )
    return [facts("Against the tests", rows)]
