"""The errors that are a user's to mend. The command line prints them without a traceback."""

import difflib
from collections.abc import Iterable, Sequence

_MOST_FAULTS_SHOWN = 20


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the mend."""


class RunError(RuntimeError):
    """Sound input whose run failed: a full disk, a missing program, a scheduler that does not answer."""


class OutputWarning(UserWarning):
    """A file was made, with a flaw that its reader will see. The command line prints it as one line."""


def refusal(faults: Sequence[str], plural: str, hints: Iterable[str]) -> InputError:
    """For a file with many faults. `hints` come last: a column that was not read is often the cause."""
    rest = len(faults) - _MOST_FAULTS_SHOWN
    more = [f"{rest:,} more {plural} cannot be used either."] * (rest > 0)
    return InputError("\n".join([*faults[:_MOST_FAULTS_SHOWN], *more, *hints]))


def suggestion(typed: str, known: Iterable[str]) -> str:
    """' Did you mean "x"?' for the known word nearest to the typed one, or nothing."""
    by_folded = {word.casefold(): word for word in known}
    close = difflib.get_close_matches(typed.casefold(), by_folded, n=1, cutoff=0.6)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""
