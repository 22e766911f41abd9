import csv
import itertools
from pathlib import Path

import pytest

import fretting
from fretting.files.encoding import encode
from fretting.files.output import OutputFolder

NAMES = ["a.json", "b.csv"]


def write(folder, number):
    OutputFolder(folder, NAMES).write({"a.json": {"n": number}, "b.csv": [{"n": number}]})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_our_own_files_are_replaced(tmp_path):
    write(tmp_path / "new" / "deep", 1)
    write(tmp_path / "new" / "deep", 2)
    assert (tmp_path / "new/deep/b.csv").read_text().split() == ["n", "2"]


@pytest.mark.parametrize("written_before", [False, True])
def test_a_foreign_or_edited_file_is_refused_before_any_work(tmp_path, written_before):
    if written_before:
        write(tmp_path, 1)
    (tmp_path / "b.csv").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(fretting.InputError, match=r"b\.csv: was not written by fretting"):
        OutputFolder(tmp_path, NAMES)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("moves_allowed", range(6))
def test_an_interruption_at_any_move_leaves_the_earlier_output_whole(
    tmp_path, monkeypatch, moves_allowed
):
    write(tmp_path, 1)
    before, replace, moves = contents(tmp_path), Path.replace, itertools.count()

    def interrupted(source, target):
        if next(moves) == moves_allowed:
            raise KeyboardInterrupt
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, 2)
    assert contents(tmp_path) == before


def test_files_left_from_a_longer_series_go_and_others_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for count in (3, 1):
        OutputFolder(tmp_path, ["steps/*.vtu"]).write({f"steps/{n}.vtu": "x" for n in range(count)})
    assert [path.name for path in tmp_path.glob("steps/*")] == ["0.vtu"]
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("text", ["=1+1", " +1", "-1+1", "@SUM(A1)", "\t=1", "a;=1", "\r=1"])
def test_text_stays_text_in_a_spreadsheet(text):
    content = encode("a.csv", [{"title": text, "number": -1.5}]).decode()
    for delimiter in ",;\t":
        cells = [
            cell for row in csv.reader(content.splitlines(), delimiter=delimiter) for cell in row
        ]
        assert not any(cell.lstrip()[:1] in tuple("=+-@") for cell in cells if cell != "-1.5")
    assert content.endswith(",-1.5\r\n")


def test_a_full_disk_leaves_the_earlier_output_whole(tmp_path, monkeypatch):
    write(tmp_path, 1)
    before = contents(tmp_path)

    def fills_up(name, content):
        encoded = encode(name, content)
        yield encoded[:1] if encoded.startswith(b"n") else encoded
        if encoded.startswith(b"n"):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("fretting.files.output.encoded_pieces", fills_up)
    with pytest.raises(fretting.InputError, match="No space left"):
        write(tmp_path, 2)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["", "x" * 300], ids=["empty", "long"])
def test_an_unusable_folder_name_is_refused(name):
    with pytest.raises(fretting.InputError, match="empty or too long"):
        OutputFolder(name, NAMES)
