"""Writes a command's files into a folder, without harming what is there."""

import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from fretting.errors import InputError
from fretting.files.encoding import encoded_pieces

# Lists a checksum of every file that was written. Any other file, or an edited one, is the user's.
_RECORD = ".fretting-checksums"


class OutputFolder:
    """A folder for the files that match some patterns. It is checked before the work is done."""

    def __init__(self, path: str | os.PathLike[str], patterns: Iterable[str]) -> None:
        if not os.fspath(path) or any(len(os.fsencode(part)) > 255 for part in Path(path).parts):
            raise InputError("The output folder's name is empty or too long. Choose another.")
        self.path, self._patterns = Path(os.path.expanduser(path)), list(patterns)
        for pattern in self._patterns:
            target = self.path.absolute() / pattern
            nearest = next(place for place in target.parents if os.path.lexists(place))
            if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
                raise InputError(f"{nearest}: is not a folder that can be written. Choose another.")
        self._earlier_files()

    def write(self, contents: Mapping[str, Any]) -> None:
        """Replace the earlier output, all or nothing. `encode` says what a content can be."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".fretting-draft-", dir=self.path) as scratch:
                drafts, checksums = {}, self._checksums()
                for number, (name, content) in enumerate(contents.items()):
                    draft = drafts[self.path / name] = Path(scratch, f"new-{number}")
                    with draft.open("wb") as file:
                        file.writelines(encoded_pieces(name, content))
                    checksums.add(_checksum(draft))
                record = Path(scratch, "record")
                record.write_bytes("\n".join(sorted(checksums)).encode())
                earlier = [*self._earlier_files(), *self.path.glob(_RECORD)]
                _swap(earlier, {self.path / _RECORD: record, **drafts}, Path(scratch))
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written ({error.strerror}). Choose another folder."
            ) from None

    def _checksums(self) -> set[str]:
        record = self.path / _RECORD
        return set(record.read_text("ascii", "replace").split()) if record.is_file() else set()

    def _matches(self) -> Iterator[Path]:
        for pattern in self._patterns:
            found = self.path.glob(pattern) if "*" in pattern else [self.path / pattern]
            yield from filter(os.path.lexists, found)

    def _earlier_files(self) -> list[Path]:
        """The files that will be replaced or removed. All must be ours."""
        files, checksums = list(self._matches()), self._checksums()
        if (self.path / _RECORD).is_dir():
            files.append(self.path / _RECORD)
        for file in files:
            readable = file.is_file() and not file.is_symlink() and os.access(file, os.R_OK)
            if not (readable and _checksum(file) in checksums):
                raise InputError(
                    f"{file}: was not written by fretting, or has been edited since. Move it, or "
                    "choose another folder."
                )
        return files


def _swap(earlier: list[Path], drafts: Mapping[Path, Path], scratch: Path) -> None:
    """Move the earlier files aside and the drafts in. If interrupted, move them all back."""
    moves = [(file, scratch / f"old-{number}") for number, file in enumerate(earlier)]
    moves += [(draft, target) for target, draft in drafts.items()]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
