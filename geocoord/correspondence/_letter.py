"""The layout that requests and replies share."""

import re
import textwrap

_WIDTH = 78


def fill(text: str, first: str = "") -> str:
    # A provision's number stays with its "No." or "Appendix".
    held = re.sub(r"(?<=Appendix) (?=\d)|(?<=No\.) (?=9)|(?<=Nos\.) (?=9)", "\0", text)
    lines = textwrap.fill(
        held, _WIDTH, initial_indent=first, subsequent_indent=" " * len(first), break_on_hyphens=False
    )
    return lines.replace("\0", " ")
