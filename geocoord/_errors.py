"""The errors that are a user's to mend. The command line prints them without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the mend."""


class RunError(RuntimeError):
    """Sound input whose run failed: a full disk, a missing program, a scheduler that does not answer."""


class OutputWarning(UserWarning):
    """A file was made, with a flaw that its reader will see. The command line prints it as one line."""


def suggestion(typed: str, known: Iterable[str]) -> str:
    """' Did you mean "x"?' for the known word nearest to the typed one, or nothing."""
    by_folded = {word.casefold(): word for word in known}
    close = difflib.get_close_matches(typed.casefold(), by_folded, n=1, cutoff=0.6)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""
