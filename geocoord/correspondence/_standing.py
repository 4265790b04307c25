"""Where a request stands on a day, and the next step under Article 9.

Silence is never consent: No. 9.52C does not cover Nos. 9.15 to 9.19.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from geocoord.correspondence._dates import add_months, article9_dates
from geocoord.correspondence._record import Asked, Happening, Kind, Record

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Standing:
    asked: Asked
    events: Sequence[Happening]
    state: str
    step: str
    provision: str
    day: date | None = None
    """The last day of the period that is running, or the first on which the step could be taken."""
    letter: Literal["reminder", "bureau"] | None = None
    """The one that is due. It is named as the event that records its dispatch."""

    def first(self, kind: Kind, since: date = date.min) -> date | None:
        return next((one.date for one in self.events if one.event == kind and one.date >= since), None)

    @property
    def decision(self) -> Happening | None:
        return next((one for one in reversed(self.events) if one.event.endswith(("agreement", "conditional"))), None)

    def next(
        self,
        state: str,
        step: str,
        provision: str,
        day: date | None,
        letter: Literal["reminder", "bureau"] | None = None,
    ) -> "Standing":
        return Standing(self.asked, self.events, state, step, provision, day, letter)


def standings(record: Record, today: date) -> list[Standing]:
    """Events after that day do not count."""
    return [_standing(one, record.events_of(one), today) for one in record.asked]


def _standing(asked: Asked, events: Sequence[Happening], today: date) -> Standing:
    so_far = Standing(asked, [one for one in events if one.date <= today], "", "", "")
    dates = article9_dates(asked.dispatched)
    if today < asked.dispatched:
        return so_far.next(
            "not yet dispatched", f"send the request on {asked.dispatched}", "No. 9.29", asked.dispatched
        )
    if decision := so_far.decision:
        return _decided(so_far, decision, dates.reply_by)
    if acknowledged := so_far.first("acknowledgement"):
        state = f"acknowledged on {acknowledged}, no decision"
        if today <= dates.reply_by:
            return so_far.next(state, f"await its decision until {dates.reply_by}", "Nos. 9.51A, 9.52", dates.reply_by)
        return _with_the_bureau(so_far, state, dates.reply_by + _DAY, today, "No. 9.60", "No. 9.62")
    state, due = "no acknowledgement", dates.acknowledge_by
    if today <= due:
        return so_far.next(state, f"await its acknowledgement until {due}", "No. 9.45", due)
    # A reminder within the 30 days is a courtesy, and starts no period.
    if not (reminded := so_far.first("reminder", due + _DAY)):
        return so_far.next(state, f"send a second request, due since {due + _DAY}", "No. 9.45", due + _DAY, "reminder")
    state, due = f"{state}; asked again on {reminded}", reminded + 15 * _DAY
    if today <= due:
        return so_far.next(state, f"await its acknowledgement until {due}", "No. 9.46", due)
    return _with_the_bureau(so_far, state, due + _DAY, today, "No. 9.46", "No. 9.47")


def _decided(so_far: Standing, decision: Happening, reply_by: date) -> Standing:
    if decision.event == "agreement":
        return so_far.next(f"agreed on {decision.date}", "tell the Bureau the outcome", "No. 9.55", None)
    if decision.event == "conditional":
        step = "accept its conditions, and record an agreement; or seek another solution"
        return so_far.next(f"set conditions on {decision.date}", step, "No. 9.53", None)
    if decision.date > reply_by:
        step = "seek a solution together, though the Bureau treats the procedure as complete"
        return so_far.next(f"disagreed late, on {decision.date}", step, "No. 9.53; Rule on No. 9.52", None)
    until = add_months(so_far.asked.dispatched, 6)
    step = f"seek a solution together, or ask the Bureau; if that fails, hold back the notice until {until}"
    return so_far.next(f"disagreed on {decision.date}", step, "Nos. 9.53, 9.63, 9.64", until)


def _with_the_bureau(so_far: Standing, state: str, opens: date, today: date, call: str, action: str) -> Standing:
    """Nos. 9.46 and 9.47 after no acknowledgement, and Nos. 9.60 to 9.62 after no decision, run alike."""
    if reminded := so_far.first("bureau-reminder", opens):
        state, due = f"{state}; the Bureau reminded it on {reminded}", reminded + 15 * _DAY
        if today <= due:
            return so_far.next(state, f"await its answer until {due}", action, due)
        step = f"from {due + _DAY} it may neither complain of the station nor harm it; that is no agreement"
        return so_far.next(state, step, "Nos. 9.48, 9.49", due + _DAY)
    if asked := so_far.first("bureau-request", opens):
        state, due = f"{state}; the Bureau asked on {asked}", asked + 30 * _DAY
        if today <= due:
            return so_far.next(state, f"await its answer until {due}", action, due)
        return so_far.next(state, f"await the Bureau's reminder, due since {due + _DAY}", action, due + _DAY)
    if called := so_far.first("bureau", opens):
        return so_far.next(f"{state}; Bureau called on {called}", "await the Bureau's request to it", call, None)
    return so_far.next(state, f"you may call on the Bureau, since {opens}", call, opens, "bureau")
