"""Keeps a command's outputs off its inputs."""

import contextlib
from collections.abc import Collection, Iterable
from pathlib import Path

from geocoord._errors import InputError


class Guard:
    def __init__(self, inputs: Iterable[Path]) -> None:
        self._protected = set()
        for path in inputs:
            with contextlib.suppress(OSError):
                self._protected.add(_identity(path))

    def check(self, folder: Path, names: Collection[str]) -> None:
        for target in (folder / name for name in names):
            with contextlib.suppress(OSError):
                if _identity(target) in self._protected:
                    raise InputError(f"{target}: this input would be overwritten. Choose another folder with -o.")


def _identity(path: Path) -> tuple[int, int]:
    """The same through links and in any letter case."""
    status = path.stat()
    return status.st_dev, status.st_ino
