"""Which files make up a user's GIS dataset, and a checksum that tells one state of it from another."""

import hashlib
from pathlib import Path

from geocoord._confinement import check_allowed
from geocoord._errors import InputError

# Files of the same stem that change what GDAL reads. Spatial indexes do not, and a GIS rewrites them at will.
_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    ".csv": (".csvt", ".prj"),
    ".tif": (".tfw", ".tif.aux.xml", ".tif.msk"),
    ".tiff": (".tfw", ".tiff.aux.xml", ".tiff.msk"),
    ".asc": (".prj", ".asc.aux.xml"),
}


def require_local(path: Path) -> None:
    """GDAL would fetch an address, so only what exists on disk may reach it."""
    check_allowed(path)
    try:
        if not path.is_dir() and not path.is_file():
            raise InputError(f"{path}: no such file or folder. Give the path of one on this computer.")
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error


def companions(path: Path) -> list[Path]:
    """The file and then its sidecars, or the files in and below a folder, hidden ones aside. The order is fixed."""
    require_local(path)
    found = _companions(path)
    for file in found:
        check_allowed(file)
    return found


def _companions(path: Path) -> list[Path]:
    if path.is_dir():
        inside = sorted(file.relative_to(path).parts for file in path.rglob("*") if file.is_file())
        return [path.joinpath(*parts) for parts in inside if not any(map(is_hidden, parts))]
    found = [path]
    for suffix in _SIDECARS.get(path.suffix.lower(), ()):
        spellings = (path.with_name(path.stem + suffix), path.with_name(path.stem + suffix.upper()))
        found += [file for file in spellings if file.is_file()][:1]
    return found


def is_hidden(name: str) -> bool:
    """Whether a file or folder is one that a file manager leaves behind."""
    return name.startswith(".") or name in ("__MACOSX", "Thumbs.db", "desktop.ini")


def fingerprint(path: Path) -> str:
    """SHA-256 of a dataset, in hex. For a lone file it is what `sha256sum` prints. Moving the dataset keeps it."""
    files = companions(path)
    if files == [path]:
        return _sha256(path)
    whole = hashlib.sha256()
    for file in files:
        # In a folder the names count: a terrain tile is placed by its name alone.
        role = file.relative_to(path).as_posix() if path.is_dir() else file.name.removeprefix(path.stem).lower()
        whole.update(f"{_sha256(file)}  {role}\n".encode(errors="surrogateescape"))
    return whole.hexdigest()


def _sha256(file: Path) -> str:
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror}).") from error
