"""What the letters need and no contour does."""

import re
from typing import Annotated

from pydantic import BeforeValidator

from geocoord.station._fields import Symbol, Table, Text, plain_text


def _lines(value: object) -> str:
    """A text whose line breaks are kept, or a list of lines."""
    lines = (
        value if isinstance(value, list | tuple) else re.split(r"[\r\n]+", value) if isinstance(value, str) else [value]
    )
    return "\n".join(plain_text(line) for line in lines if str(line).strip()) or plain_text("")


Lines = Annotated[str, BeforeValidator(_lines)]


class Filing(Table):
    reference: Text | None = None
    sender: Lines | None = None
    """The office that writes, with its address."""
    signatory: Lines | None = None
    """Name, title and contact details."""
    addresses: dict[Symbol, Lines] = {}  # noqa: RUF012 - pydantic copies it
    """By the ITU symbol of each administration."""
