"""Writes a command's files into a folder, without harming what is there."""

import csv
import hashlib
import io
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fretting.errors import InputError

# Lists a checksum of every file that was written. Any other file, or an edited one, is the user's.
_RECORD = ".fretting-checksums"


class OutputFolder:
    """A folder that will take the named files. It is checked at once, before the work is done."""

    def __init__(self, path: str | os.PathLike[str], names: Iterable[str]) -> None:
        self._path = Path(path)
        existing = next(
            place for place in (self._path, *self._path.resolve().parents) if place.exists()
        )
        if not (existing.is_dir() and os.access(existing, os.W_OK)):
            raise InputError(f"{existing}: is not a folder that can be written. Choose another.")
        self._refuse_foreign(names)

    def write(self, contents: Mapping[str, Any]) -> None:
        """Save each content as its name says: a .json document, .csv records or a .png figure.

        Everything is written beside its place first, so a failure leaves the earlier files whole.
        """
        encoded = {name: _encode(name, content) for name, content in contents.items()}
        self._refuse_foreign(encoded)
        checksums = self._checksums() | {_checksum(content) for content in encoded.values()}
        encoded = {_RECORD: "\n".join(sorted(checksums)).encode(), **encoded}
        drafts = {name: self._path / f".{name}.{os.getpid()}.draft" for name in encoded}
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            try:
                for name, content in encoded.items():
                    drafts[name].write_bytes(content)
                for name, draft in drafts.items():
                    draft.replace(self._path / name)
            finally:
                for draft in drafts.values():
                    draft.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"{self._path}: cannot be written ({error.strerror}). Choose another folder."
            ) from None

    def _checksums(self) -> set[str]:
        record = self._path / _RECORD
        return set(record.read_text("ascii", "replace").split()) if record.is_file() else set()

    def _refuse_foreign(self, names: Iterable[str]) -> None:
        for target in (self._path / name for name in names):
            try:
                ours = target.is_file() and _checksum(target.read_bytes()) in self._checksums()
            except OSError:
                ours = False
            if os.path.lexists(target) and not ours:
                raise InputError(
                    f"{target}: was not written by fretting, or has been edited since. Move it, "
                    "or choose another folder."
                )


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON."""
    return json.dumps(document, indent=2, allow_nan=False)


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _encode(name: str, content: Any) -> bytes:
    if name.endswith(".json"):
        return (json_text(content) + "\n").encode()
    if name.endswith(".csv"):
        text = io.StringIO()
        writer = csv.DictWriter(text, list({key: None for row in content for key in row}))
        writer.writeheader()
        writer.writerows(content)
        return text.getvalue().encode()
    image = io.BytesIO()
    content.savefig(image, format="png", dpi=150)
    return image.getvalue()
