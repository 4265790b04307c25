"""What solving hands on, whether for one site or for a service area."""

from dataclasses import dataclass

from geocoord.study._site import Located
from geocoord.study._solve import Problems, Solution


@dataclass(frozen=True)
class Solved:
    """The distances of all cases, and the site that they count from."""

    located: Located
    problems: Problems
    solutions: list[Solution]
    versions: dict[str, str]
