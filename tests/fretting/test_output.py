from pathlib import Path

import pytest

import fretting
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


def test_a_full_disk_leaves_the_earlier_output_whole(tmp_path, monkeypatch):
    write(tmp_path, 1)
    before, write_bytes = contents(tmp_path), Path.write_bytes

    def fills_up(path, content):
        write_bytes(path, content[:1] if "b.csv" in path.name else content)
        if "b.csv" in path.name:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fills_up)
    with pytest.raises(fretting.InputError, match="No space left"):
        write(tmp_path, 2)
    assert contents(tmp_path) == before
