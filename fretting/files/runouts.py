"""The words by which a table says whether a specimen ran out."""

from fretting.files.headers import bare

RUNOUT_WORDS = dict.fromkeys(
    ["1", "yes", "y", "true", "x", "runout", "ro", "unbroken", "survived"], True
) | dict.fromkeys(["0", "no", "n", "false", "failed", "failure", "broken"], False)


def word_in(cell: str) -> str:
    """A cell as a word to look up, where a spreadsheet may have written 1 as 1.0."""
    return bare(cell.removesuffix(".0").removesuffix(",0"))
