"""Where dropped files are kept while the workbench runs: a folder for those that were dropped together."""

import json
import os
import re
import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path

from geocoord._errors import InputError
from geocoord.formats._folder import safe_name
from geocoord.formats._text import MEGABYTE
from geocoord.workbench._self_contained import limit_bytes


class TooLargeError(InputError):
    def __init__(self, name: str, limit: int) -> None:
        super().__init__(
            f"{name}: the file is past the limit of {limit / MEGABYTE:,.0f} MB. "
            "Check that it is the right file, or split it."
        )


def kept_name(typed: str) -> str:
    """The name under which a file is kept and found again. A browser tells no folder, so none counts."""
    stem, dot, suffix = re.split(r"[/\\]", typed)[-1].rpartition(".")
    return f"{safe_name(stem)}.{safe_name(suffix)[:12]}" if dot else safe_name(suffix)


async def limited(chunks: AsyncIterator[bytes], declared: str, name: str, limit: int) -> AsyncIterator[bytes]:
    """A request's body, which need not declare its length."""
    if int(declared or 0) > limit:
        raise TooLargeError(name, limit)
    size = 0
    async for chunk in chunks:
        if (size := size + len(chunk)) > limit:
            raise TooLargeError(name, limit)
        yield chunk


class Drops:
    def __init__(self, top: Path) -> None:
        self._top, self._folders = top, dict[str, Path]()

    def new(self) -> str:
        key = secrets.token_hex(8)
        self._folders[key] = self._top / key
        self._folders[key].mkdir()
        return key

    def folder(self, key: str) -> Path:
        if key not in self._folders:
            raise InputError("Those files are no longer here. Drop them again.")
        return self._folders[key]

    async def keep(
        self,
        key: str,
        typed: str,
        chunks: AsyncIterator[bytes],
        declared: str,
        check: Callable[[Path, str], Awaitable[object]],
    ) -> None:
        """The file enters its folder only when it is whole and has passed the check."""
        name = kept_name(typed)
        target, limit, stage = self.folder(key) / name, limit_bytes(name), self._top / secrets.token_hex(8)
        try:
            with stage.open("wb") as file:
                async for chunk in limited(chunks, declared, name, limit):
                    file.write(chunk)
            await check(stage, name)
            stage.replace(target)
        finally:
            stage.unlink(missing_ok=True)

    def unplaced(self, json_text: str) -> str:
        """JSON whose messages name a dropped file as the user knows it, without the folder that it is kept in."""
        top, step = (re.escape(json.dumps(text)[1:-1]) for text in (str(self._top), os.sep))
        return re.sub(f"{top}{step}[0-9a-f]{{16}}{step}", "", json_text)
