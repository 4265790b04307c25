"""Files from abroad: keeping all that is read inside the folder that was handed over."""

import contextlib
import os
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath

from geocoord._errors import InputError

WITHHELD = ".not-with-the-result"
"""The folder of a saved station whose files are not there as they were. Nothing in it is ever opened."""

_LIMITS: ContextVar[tuple[tuple[Path, str], ...]] = ContextVar("limits", default=())


@contextlib.contextmanager
def confined_to(folder: Path, mend: str = "Put a copy there, and name that.") -> Iterator[None]:
    """Inside, every reader refuses a file outside the folder. It holds for this thread or task alone."""
    token = _LIMITS.set((*_LIMITS.get(), (folder.absolute(), mend)))
    try:
        yield
    finally:
        _LIMITS.reset(token)


def is_confined() -> bool:
    return bool(_LIMITS.get())


def is_plain(name: str) -> bool:
    """Whether a path, as it is typed, stays in its folder on every system."""
    path = PureWindowsPath(name)
    return not path.anchor and ".." not in path.parts


def is_inside(path: Path, folder: Path) -> bool:
    """By its spelling first, since even a look at a network share gives away the user's login; then through links."""
    typed, real = Path(os.path.abspath(path)), Path(os.path.realpath(folder))  # noqa: PTH100
    if not (typed.is_relative_to(os.path.abspath(folder)) or typed.is_relative_to(real)):  # noqa: PTH100
        return False
    try:
        return Path(os.path.realpath(path)).is_relative_to(real)
    except ValueError:
        return False


def is_allowed(path: Path) -> bool:
    return WITHHELD not in path.parts and all(is_inside(path, folder) for folder, _ in _LIMITS.get())


def check_allowed(path: Path) -> None:
    """Call it before anything touches the path."""
    if WITHHELD in path.parts:
        raise InputError(
            f"{path.name}: the result was made with this file, and not all its files are with it as they were then. "
            f"Put a copy of each in {Path(*path.parts[: path.parts.index(WITHHELD)])}, or run the station file again."
        )
    for folder, mend in _LIMITS.get():
        if not is_inside(path, folder):
            raise InputError(f"{path}: this lies outside {folder}, the folder handed over, and was not opened. {mend}")
