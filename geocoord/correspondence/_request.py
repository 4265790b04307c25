"""What to ask of each affected administration: the diagrams that concern it, the provisions, the dates and a draft."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from geocoord.appendix7._tables import band_text
from geocoord.correspondence._dates import Dates
from geocoord.correspondence._letter import fill
from geocoord.study._result import Affected, Diagram, Study
from geocoord.writers._words import open_checks


@dataclass(frozen=True)
class Request:
    to: Affected
    diagrams: dict[int, Diagram]
    """Those whose coordination area holds its territory, by their number in the report."""
    dates: Dates

    @property
    def provisions(self) -> tuple[str, ...]:
        return tuple(sorted({diagram.provision for diagram in self.diagrams.values()}))

    def is_against(self, stations: str) -> bool:
        return any(diagram.against == stations for diagram in self.diagrams.values())


@dataclass(frozen=True)
class Deadline:
    key: str
    day: date
    summary: str
    rule: str


def requests_of(study: Study, dates: Dates) -> list[Request]:
    return [
        Request(one, {n: diagram for n, diagram in enumerate(study.diagrams, 1) if diagram.id in one.diagrams}, dates)
        for one in study.administrations
    ]


def deadlines(request: Request) -> list[Deadline]:
    """In order of date."""
    dates = request.dates
    later = "the earth station's start" if dates.examine_until == dates.start else "three years from dispatch"
    unless = "" if dates.start else ", or the earth station's start if that is later"
    found = [
        Deadline("dispatch", dates.dispatched, "Request dispatched", "Nos. 9.29 and 9.31"),
        Deadline("acknowledgement", dates.acknowledge_by, "Acknowledgement due", "30 days from the request, No. 9.45"),
        Deadline("reply", dates.reply_by, "Reply due", "four months from dispatch, Nos. 9.51A and 9.52"),
        Deadline("examination", dates.examine_until, "Stations in use by this day are examined", later + unless),
    ]
    for stations, day, period in _notified(request):
        summary = f"{stations.capitalize()} behind a disagreement count as notified if in use by this day"
        found.append(Deadline(stations.split()[0], day, summary, f"{period}, counted from dispatch, No. 9.52"))
    return sorted(found, key=lambda deadline: deadline.day)


def _notified(request: Request) -> list[tuple[str, date, str]]:
    limits = (
        ("terrestrial stations", request.dates.terrestrial_notified_until, "three months"),
        ("earth stations", request.dates.earth_notified_until, "three years"),
    )
    return [limit for limit in limits if request.is_against(limit[0])]


def draft(study: Study, request: Request, position: str, enclosures: Sequence[str]) -> str:
    """The letter, as plain text. What only the sender knows stands in square brackets."""
    site, to = study.station, request.to
    sender = f"Administration of {site.administration_name or site.administration} ({site.administration})"
    sender += "" if study.input.get("administration") else " [taken from the map: confirm]"
    provisions = " and ".join(map(_cited, request.provisions))
    blocks = [
        fill(
            "DRAFT. Check it, fill in what stands in square brackets here and in appendix4.csv, and delete this note."
        ),
        "\n".join(
            fill(text, f"{label:<11}")
            for label, text in (
                ("From:", sender if site.administration else "[requesting administration]"),
                ("To:", f"Administration of {to.name} ({to.symbol}), [address]"),
                ("Date:", request.dates.dispatched.isoformat()),
                ("Reference:", "[reference]"),
                ("Subject:", f'Request for coordination of the earth station "{site.name}" under {provisions}'),
            )
        ),
        *_purpose(study, request, position),
        *_asked(request),
        *_basis(study, request),
        "[name, title and contact details of the signatory]",
        "\n".join(["Enclosures", *(fill(name, "  - ") for name in enclosures)]),
    ]
    return "\n\n".join(blocks) + "\n"


def _cited(provision: str) -> str:
    """Where the study leaves a choice, it is the sender's."""
    return f"[{provision}]" if " or " in provision else provision


def _purpose(study: Study, request: Request, position: str) -> Iterator[str]:
    to, start = request.to, request.dates.start
    where = f"at {position}" if study.service_area is None else "within the service area that the diagrams show"
    where += " (aboard aircraft)" * bool((study.input.get("service_area") or {}).get("aircraft"))
    count = len(study.diagrams)
    diagrams = "its diagram" if count == 1 else "its diagrams"
    if len(request.diagrams) < count:
        diagrams = f"those of its {count} diagrams that concern you"
    disputed = [area.name for area in study.disputed_areas if area.territory_id in to.territory_ids]
    yield "1. Request"
    yield fill(
        f'This Administration plans to bring the earth station "{study.station.name}" into use {where}, on '
        f"{start or '[date of bringing into use]'}. Its coordination area, determined by Appendix 7 of the Radio "
        "Regulations, reaches the territory named below (No. 9.28). Under Nos. 9.29 and 9.31 we therefore request "
        f"coordination, and enclose the station's Appendix 4 data and {diagrams}, drawn to scale:"
    )
    for number, diagram in request.diagrams.items():
        reached = next((one.territories for one in diagram.administrations if one.symbol == to.symbol), to.territories)
        use = "transmission" if diagram.direction == "transmit" else "reception"
        opposite = " that work in the opposite direction" * (diagram.against == "earth stations")
        service = "by the figures in the diagram's table" if diagram.table == "custom" else diagram.other_service
        land = "; ".join(name + " (disputed)" * (name in disputed) for name in sorted(reached, key=disputed.count))
        yield fill(
            f"Diagram {number}, under {_cited(diagram.provision)}: {use} in {band_text(diagram.band_mhz)}, "
            f"with respect to {diagram.against}{opposite}: {service}. Territory: {land}.",
            "  - ",
        )
    if disputed:
        only = " Your Administration is listed for that reason alone." * to.only_as_party
        yield fill(
            f"Our map data marks this land as disputed or of unsettled status: {'; '.join(disputed)}.{only} "
            "This request implies no position on sovereignty. [Check before sending.]"
        )
    if to.only_by_rain_assumption:
        yield fill("The station's rain zone is not known. This territory is reached only if that zone is a severe one.")


def _asked(request: Request) -> Iterator[str]:
    dates = request.dates
    kinds = " and ".join(stations for stations, _, _ in _notified(request))
    unless = "" if dates.start else " or by the date on which our earth station comes into use, whichever is later"
    yield "2. Dates"
    yield "We ask you:"
    yield fill(f"to acknowledge this request by {dates.acknowledge_by}, within 30 days (No. 9.45);", "  a) ")
    yield fill(
        f"to examine your {kinds} in the coordination area that are in use, "
        f"or will be by {dates.examine_until}{unless};",
        "  b) ",
    )
    yield fill(
        f"to tell us by {dates.reply_by}, within four months, that you agree (No. 9.51A), or that you disagree "
        "(No. 9.52). In that case, please give the assignments on which the disagreement rests, with a map and your "
        "proposals, and send a copy to the Radiocommunication Bureau.",
        "  c) ",
    )
    limits = " and ".join(f"{day} for {stations} ({period})" for stations, day, period in _notified(request))
    yield fill(
        "Assignments given in a disagreement count as notified only if they are in use or soon will be: counted from "
        f"the date of this request, by {limits}."
    )


def _basis(study: Study, request: Request) -> Iterator[str]:
    yield "3. Basis and limits"
    contours = [one for diagram in request.diagrams.values() for one in diagram.contours]
    kinds = {"auxiliary" if one.is_auxiliary else one.kind for one in contours}
    optional = " and ".join(sorted(kinds & {"auxiliary", "supplementary"}))
    consent = f" The {optional} contours apply only if both Administrations agree to use them." * bool(optional)
    yield fill(
        f"The diagrams were computed with geocoord {study.versions.get('geocoord', '')}, on the assumptions listed in "
        f"appendix4.pdf.{consent} Please note:"
    )
    yield "\n".join(fill(limit, "  - ") for limit in study.limits)
    if doubts := (*open_checks(study), *study.warnings):
        yield fill("[Check before sending. The study warns of its input:")
        yield "\n".join(fill(warning, "  - ") for warning in doubts) + "]"
    if study.is_partial:
        yield fill("[Settle before sending. These cases were not computed, and may also concern this Administration:")
        yield "\n".join(fill(gap.reason, "  - ") for gap in study.not_computed if not gap.not_due) + "]"
