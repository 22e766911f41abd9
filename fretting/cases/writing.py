"""A case as plain tables that stand alone, with its materials and histories in place."""

from typing import Any

from fretting.cases.common import BaseCase


def case_tables(case: BaseCase) -> dict[str, Any]:
    """What `load_case` would read as this case. A mesh stays in its file."""
    tables = case.model_dump(mode="json", exclude_none=True)
    tables["fatigue"] = case.fatigue.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    return tables
