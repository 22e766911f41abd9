"""A case as plain tables that stand alone, with its materials and histories in place."""

from typing import Any

from fretting.cases.case import Case
from fretting.cases.loads import Load, Measured


def case_tables(case: Case) -> dict[str, Any]:
    """What `load_case` would read as this case."""
    loads = case.loading.loads()
    tables = case.model_dump(mode="json", exclude_none=True, exclude={"loading": set(loads)})
    tables["fatigue"] = case.fatigue.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    tables["loading"] |= {key: _load_table(load) for key, load in loads.items()}
    return tables


def _load_table(load: Load) -> Any:
    if isinstance(load, Measured):
        time = {} if load.time is None else {"time": load.time.tolist()}
        return {"values": load.values.tolist(), **time}
    if not load.amplitude:
        return load.mean
    if load.fixed_ratio:
        highest, lowest = load.mean + load.amplitude, load.mean - load.amplitude
        return {"max": highest, "ratio": lowest / highest, "phase": load.phase}
    return {"mean": load.mean, "amplitude": load.amplitude, "phase": load.phase}
