"""Errors in what the user gave."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the key or line, and the mend."""


class KeyProblem(ValueError):
    """A fault under one key of a table. The reader adds the file and the rest of the key's path."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else all of them."""
    names = {name.lower(): name for name in known}
    near = get_close_matches(wrong[:100].lower(), names, n=1)
    offer = f"Did you mean {names[near[0]]}? " if near else ""
    return f"{offer}Choose from: {', '.join(names.values())}."


def shown(value: object) -> str:
    """A user's value, short and safe to print."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**40:
        return "a number of over 40 digits"
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
