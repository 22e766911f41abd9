"""The name and the unit of a table's column."""

import re
from dataclasses import dataclass

from fretting.files.units import FORCE, LENGTH, STRESS, Dimension

_LAST_BRACKET = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"(?i:N/mm?\^?[2\N{SUPERSCRIPT TWO}])|[^\s_/,:()\[\]-]+")
_AVERAGING = re.compile(r"\(Avg: *\d+%\)")  # Abaqus adds this to a stress's name


@dataclass(frozen=True)
class Header:
    """A column's heading, and the cells next to it that could hold its unit."""

    text: str
    beside: tuple[str, ...] = ()

    @classmethod
    def of(cls, cell: str, beside: tuple[str, ...] = ()) -> "Header":
        """The header in a cell."""
        units = tuple(unit for cell in beside if (unit := cell.strip("()[]- ")))
        return cls(" ".join(_AVERAGING.sub("", cell[:200]).lstrip("#").split()), units)

    @property
    def name(self) -> str:
        """The heading in lower case, without a last bracket such as "(kN)"."""
        match = _LAST_BRACKET.fullmatch(self.text)
        return (match[1] if match else self.text).lower()

    @property
    def words(self) -> list[str]:
        """The words of the heading."""
        return _WORD.findall(self.text)

    @property
    def key(self) -> str:
        """The heading without its unit, its letter case and its separators."""
        words = Header(self.text[: len(self.name)]).words
        return bare("".join(words[:-1] if len(words) > 1 and is_unit(words[-1]) else words))

    def answers_to(self, name: str) -> bool:
        """Whether this is the column of that name, with or without its unit."""
        return bare(name) in (bare(self.text), bare(self.name), self.key)

    @property
    def stated_units(self) -> list[str]:
        """What stands in a last bracket, or in the neighbouring rows."""
        match = _LAST_BRACKET.fullmatch(self.text)
        return [unit for unit in (match[2].strip("- ") if match else "", *self.beside) if unit]

    def unit(self, dimension: Dimension) -> str:
        """The unit that is given in brackets, in a neighbouring row or as a word, if any is."""
        stated = self.stated_units
        labels = re.findall(r"(\w+): ", self.text)  # Abaqus writes "N: 5" for a node
        worded = [word for word in self.words[1:] if is_unit(word) and word not in labels][-1:]
        fitting = [unit for unit in stated + worded if dimension.knows(unit)]
        if len({dimension.factor(unit) for unit in fitting}) > 1:
            raise ValueError(f"has two units, {fitting[0]} and {fitting[-1]}. Keep one.")
        return next(iter(fitting + stated + worded), "")


def bare(text: str) -> str:
    """In lower case and without separators, so that "Run-out" and "run out" are one word."""
    return re.sub(r"[\s_#-]|(?<=\D)[./]", "", text.lower()) if text[:1] != "-" else text


def is_unit(word: str) -> bool:
    """Whether a word is spelt like the unit of some load."""
    return any(kind.knows(word) or kind.knows(word.upper()) for kind in (FORCE, STRESS, LENGTH))
