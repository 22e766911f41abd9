"""Cases for the tests, and a way to run the command."""

from click.testing import CliRunner

import fretting
from fretting.command_line import main


def command(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def quick(changes=None, example="sheffield-ca"):
    """An example on a coarse mesh."""
    return fretting.load_case(example, {"mesh.elements_per_half_width": 8} | (changes or {}))


def edited(folder, old="", new=""):
    """Save the first example with one piece of its text replaced."""
    text = fretting.example("sheffield-ca")
    assert old in text
    path = folder / "rig.toml"
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return path
