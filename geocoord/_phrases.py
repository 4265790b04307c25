"""Small turns of phrase that every layer's messages share."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def first_few(lines: Sequence[str], most: int) -> list[str]:
    return [*lines[:most], *[f"and {len(lines) - most:,} more"] * (len(lines) > most)]


def longitude_text(longitude_deg: float) -> str:
    return f"{abs(longitude_deg):g}° {'W' if longitude_deg < 0 else 'E'}"
