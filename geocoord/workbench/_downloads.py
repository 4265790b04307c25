"""Files as one download."""

import io
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from geocoord.formats._folder import Content, safe_name, write_files


def download(station: str, kind: str, files: Mapping[str, Content]) -> tuple[str, bytes]:
    """The name and the bytes of a lone file, or of a zip file of several."""
    with tempfile.TemporaryDirectory(prefix="geocoord-") as folder:
        paths = write_files(Path(folder), files)
        if len(paths) == 1:
            return f"{safe_name(station)}-{kind}{paths[0].suffix}", paths[0].read_bytes()
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, path in zip(files, paths, strict=True):
                archive.write(path, name)
    return f"{safe_name(station)}-{kind}.zip", packed.getvalue()
