"""The arguments and flags that the commands for letters share."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

Final = Annotated[bool, typer.Option("--final", help="Write papers to sign, or nothing if a blank would remain.")]
Template = Annotated[
    Path | None, typer.Option("--template", metavar="FILE.docx", help="Your letterhead or wording, with {{ fields }}.")
]
Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="The folder that `geocoord request` wrote.")]
Day = Annotated[str | None, typer.Option("--date", metavar="YYYY-MM-DD", help="[default: today]")]


def day_of(typed: str | None) -> date:
    from geocoord.correspondence._dates import parse_date

    return date.today() if typed is None else parse_date(typed)
