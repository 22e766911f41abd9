"""Runs each lesson from its first cell to its last."""

from pathlib import Path

import nbclient
import nbformat
import pytest

LESSONS = sorted((Path(__file__).parents[1] / "lessons").glob("*.ipynb"))


def test_there_are_five():
    assert len(LESSONS) == 5


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_has_a_question_a_picture_and_an_exercise(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=200)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "**Question.**" in text and "## Exercise" in text
    assert any("image/png" in output.get("data", {}) for output in outputs)
