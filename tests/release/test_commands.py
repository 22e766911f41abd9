"""A script that uses the commands, flags, exit codes and JSON keys of a release keeps working."""

import pytest

from tests.release.commands import describe_commands, invoke, printed_document
from tests.release.comparing import differences, keys_of, lost_keys_and_lives
from tests.release.releases import FIRST, pinned_releases, read_json

PINNED = {release.name: read_json(release / "commands.json") for release in pinned_releases()}


def each_of(part):
    """Run a test for each entry of one part of the pins."""
    found = [
        pytest.param(name, released, id=f"{version}-{name[:40]}")
        for version, pins in PINNED.items()
        for name, released in pins[part].items()
    ]
    return pytest.mark.parametrize(("name", "released"), found)


@each_of("parameters")
def test_a_command_keeps_its_flags_and_needs_no_new_one(name, released):
    present = describe_commands()[name]["flags"]
    assert differences(usable_as_before(released["flags"]), present) == []
    new_flags = present.keys() - released["flags"].keys()
    assert [flag for flag in new_flags if present[flag]["required"]] == []


def usable_as_before(released):
    """A flag that was required may become optional, and so gain a default."""
    relaxed = {}
    for flag, usage in released.items():
        kept = ("nargs", "multiple", "is_flag") if usage["required"] else usage
        relaxed[flag] = {key: usage[key] for key in kept}
    return relaxed


@each_of("parameters")
def test_a_command_keeps_its_arguments_and_needs_no_new_one(name, released):
    before = released["arguments"]
    now = describe_commands()[name]["arguments"]
    assert len(now) >= len(before)
    assert sum(each["required"] for each in now) <= sum(each["required"] for each in before)


@each_of("documents")
def test_a_command_prints_the_keys_and_the_figures_that_it_did(name, released):
    present = printed_document(name)
    assert keys_of(released) - keys_of(present) == set()
    if name == "example":  # There may be more examples now.
        assert [each for each in released["examples"] if each not in present["examples"]] == []
    elif not name.startswith("example"):  # An example's comments may be reworded.
        is_first = released is PINNED[FIRST]["documents"].get(name)
        assert (differences if is_first else lost_keys_and_lives)(released, present) == []


@each_of("exit_codes")
def test_a_failure_keeps_its_exit_code_and_leaves_stdout_empty(name, released):
    finished = invoke(name)
    assert finished.exit_code == released
    assert finished.stderr
    assert not finished.stdout
