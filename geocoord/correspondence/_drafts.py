"""Writing letters without losing one that the user may have edited."""

from collections.abc import Mapping
from itertools import count
from pathlib import Path

from geocoord._errors import RunError
from geocoord._phrases import first_few
from geocoord.formats._folder import Content, write_files


def write_papers(folder: Path, files: Mapping[str, Content], aside: str = "") -> list[str]:
    """One that differs is kept beside the new, or under the subfolder `aside`. Gives what to tell the user."""
    kept = {}
    for name, content in files.items():
        path = folder / name
        try:
            editable = path.suffix in (".txt", ".docx") or path.name == "appendix4.csv"
            if editable and path.is_file() and (earlier := path.read_bytes()) != content:
                copies = ((folder / aside / name).with_stem(f"{path.stem}.earlier-{number}") for number in count(1))
                kept[next(copy for copy in copies if not copy.exists()).relative_to(folder).as_posix()] = earlier
        except OSError as error:
            raise RunError(f"{path}: cannot keep this earlier draft ({error.strerror}). Move it, or use -o.") from error
    write_files(folder, {**files, **kept})
    return [f"Earlier drafts that differ are kept as {', '.join(first_few(list(kept), 6))}"] * bool(kept)
