"""Writes the pins of the `fretting` that it imports. `record.py` starts it with a release's."""

import sys
from pathlib import Path

from tests.release import commands, jobs, keys, names, stored
from tests.release.releases import write_json


def record_names(path):
    write_json(path, names.describe_all(), levels=4)


def record_figures(folder):
    for name in jobs.LATER:
        outcome = jobs.outcome_of(jobs.returned_by(name))
        write_json(folder / f"{name}.json", outcome, levels=2)


def record_commands(path):
    pins = {
        "parameters": commands.describe_commands(),
        "exit_codes": {line: commands.invoke(line).exit_code for line in commands.FAILURES},
        "documents": {line: commands.printed_document(line) for line in commands.SUCCESSES},
    }
    write_json(path, pins, levels=4)


def record_keys(path):
    with jobs.among_inputs():
        write_json(path, keys.describe_keys() | {"values": keys.read_values()}, levels=2)


PARTS = {
    "names.json": record_names,
    "keys.json": record_keys,
    "commands.json": record_commands,
    "figures": record_figures,
    "files": stored.store_files,
}


def main(pins, *wanted):
    if unknown := set(wanted) - set(PARTS):
        raise SystemExit(f"No part is called {min(unknown)}. Choose from {', '.join(PARTS)}.")
    folder = Path(pins) / jobs.returned_by("stored/rig").version
    for part, record in PARTS.items():
        if part in wanted or not (wanted or (folder / part).exists()):
            record(folder / part)


if __name__ == "__main__":
    main(*sys.argv[1:])
