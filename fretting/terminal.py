"""What a command shows: its progress, its result and its failure."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, Protocol

import click

import fretting
from fretting.files.encoding import json_in_pieces
from fretting.results.text import printable

# In seconds. A terminal has one line that is written over. In a log every line stays.
_TERMINAL_INTERVAL = 0.1
_LOG_INTERVAL = 5
_LOG_DELAY = 2  # before the first line


class Outcome(Protocol):
    """What the function behind a command returns."""

    @property
    def warnings(self) -> tuple[str, ...]: ...
    def summary(self) -> str: ...
    def to_dict(self) -> dict[str, Any]: ...


def print_result(
    result: Outcome, as_json: bool, out: str | None, page: str, json_pieces: Iterable[str] = ()
) -> None:
    """Print a result on stdout, and its warnings and where its page is on stderr.

    A long JSON document can be given as the pieces of its text.
    """
    if as_json:
        for piece in json_pieces or chain(json_in_pieces(result.to_dict()), "\n"):
            click.echo(piece, nl=False)
    else:
        click.echo(result.summary())
        if result.warnings:
            click.echo()
    for warning in result.warnings:
        click.echo(f"Warning: {warning}", err=True)
    if out is not None:
        click.echo(f"Open {Path(out) / page} in a browser.", err=True)


@contextmanager
def exit_codes() -> Iterator[None]:
    """Print a failure without a traceback: exit 2 for bad input, and 1 for a failed solve."""
    try:
        yield
    except (fretting.InputError, fretting.SolveError) as error:
        for line in str(error).split("\n"):
            click.echo(printable(line), err=True)
        sys.exit(2 if isinstance(error, fretting.InputError) else 1)
    except MemoryError:
        click.echo("Out of memory. Use a coarser mesh or a shorter history.", err=True)
        sys.exit(1)


class Progress:
    """Says on stderr what a run is doing, once it has taken long enough to wonder."""

    def __enter__(self) -> "Progress":
        self._terminal = sys.stderr.isatty()
        self._shown = ""  # the line that stands on the terminal
        self._due = time.monotonic()
        if not self._terminal:
            self._due += _LOG_DELAY
        return self

    def show(self, activity: str) -> None:
        """Print the activity, unless it is too soon after the last."""
        now = time.monotonic()
        if now < self._due:
            return
        if self._terminal:
            self._due = now + _TERMINAL_INTERVAL
            click.echo("\r" + activity.ljust(len(self._shown)), err=True, nl=False)
            self._shown = activity
        else:
            self._due = now + _LOG_INTERVAL
            click.echo(activity, err=True)

    def __exit__(self, *_: object) -> None:
        if self._shown:
            blank = " " * len(self._shown)
            click.echo(f"\r{blank}\r", err=True, nl=False)
