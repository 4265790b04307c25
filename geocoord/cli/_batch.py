"""`geocoord contour` for many stations: each is written as it comes, and a finished one is not computed again."""

import contextlib
import json
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from geocoord._errors import InputError, RunError
from geocoord.cli._console import progress, say, say_json, say_list, say_table, tell
from geocoord.cli._inputs import Entry, Inputs
from geocoord.cli._job import Done, Failed, Job, failed, lost, work
from geocoord.cli._receipts import RECEIPT, Keys, claimed, is_finished, read_receipt, receipt_bytes
from geocoord.formats._folder import clear_stages, distinct_names, write_files
from geocoord.procedure._workers import open_workers
from geocoord.station._station import origin_of
from geocoord.study._result import LIMITS
from geocoord.writers._leftovers import holds, strangers, strangers_note
from geocoord.writers._overview import OVERVIEW, SUMMARY, Overview

# So many failed writes in a row are the disk's fault, not a folder's.
_MOST_FAILED_WRITES = 3
_MOST_NAMED = 10


@dataclass(frozen=True)
class Settings:
    folder: Path | None
    """None writes no files."""
    formats: tuple[str, ...]
    as_json: bool
    jobs: int | None
    scheduler: str | None


@dataclass(frozen=True, slots=True)
class _Plan:
    entry: Entry
    name: str
    """Of its folder."""
    key: str = ""
    finished: bool = False
    fault: Failed | None = None

    @property
    def to_do(self) -> bool:
        return not self.finished and not self.fault


def run_batch(inputs: Inputs, settings: Settings) -> int:
    """Gives the exit status."""
    for failure in inputs.failures:
        tell(f"Error: {failure}")
    if not inputs.entries:
        return 2
    folder = settings.folder
    with tempfile.TemporaryFile() as spool, claimed(folder) if folder else contextlib.nullcontext():
        return _Batch(inputs, settings, Overview(spool, len(inputs.entries))).run()


class _Batch:
    def __init__(self, inputs: Inputs, settings: Settings, overview: Overview) -> None:
        self._inputs, self._settings, self._overview = inputs, settings, overview
        self._folder, self._guard = settings.folder, inputs.guard()
        self._in_place: set[str] = set()
        self._mixed: dict[tuple[str, ...], list[str]] = {}
        self._failed_writes, self._only_bad_input = 0, True

    def run(self) -> int:
        overview, folder = self._overview, self._folder
        if folder:
            self._guard.check(folder, (SUMMARY, OVERVIEW))
            for place in (folder, *(path for path in folder.glob("*/") if not path.is_symlink())):
                clear_stages(place)
        for failure in self._inputs.failures:
            overview.add_failure(failure)
        plans = list(self._plans())
        if kept := sum(plan.finished for plan in plans):
            tell(f"{kept:,} of {len(plans):,} stations are already finished in {folder}, and are kept.")
        try:
            self._compute(plans)
        except (KeyboardInterrupt, RunError):
            if done := len(self._in_place | {plan.name for plan in plans if plan.finished}):
                tell(f"{done:,} of {len(plans):,} stations are finished. The same command goes on from there.")
            raise
        # An earlier summary must not stand for a run in which every station failed.
        if folder and (overview.stations or (folder / OVERVIEW).exists()):
            write_files(folder, overview.files())
        if overview.stations and not self._settings.as_json:
            _say_overview(overview)
        else:
            for doubt in (*overview.not_computed, *overview.warnings):
                tell(f"Warning: {doubt}")
        if folder:
            self._tell_of_files(folder)
        if not overview.failures:
            return 0
        tell(f"Error: {len(overview.failures):,} failed, as said above; {len(overview.stations):,} were computed.")
        return 2 if self._only_bad_input and not overview.stations else 1

    def _plans(self) -> Iterator[_Plan]:
        entries, settings = self._inputs.entries, self._settings
        names = distinct_names([SUMMARY, OVERVIEW, *(entry.station.name for entry in entries)])[2:]
        keys = Keys(settings.formats)
        # A kept station's line is read from its result.json.
        folder = None if settings.as_json and "json" not in settings.formats else self._folder
        with progress("Checking", len(entries)) as advance:
            for entry, name in zip(entries, names, strict=True):
                try:
                    key = keys.of(entry)
                    yield _Plan(entry, name, key, folder is not None and is_finished(folder / name, key))
                except InputError as error:
                    yield _Plan(entry, name, fault=failed(origin_of(entry.station), error))
                advance(1)

    def _compute(self, plans: list[_Plan]) -> None:
        settings = self._settings
        to_do = [plan.entry for plan in plans if plan.to_do]
        formats = settings.formats if self._folder else ()
        with (
            open_workers(settings.jobs if len(to_do) > 1 else 1, settings.scheduler) as workers,
            progress("Stations", len(plans)) as advance,
        ):
            jobs = (Job(workers.pack(entry.station), entry.options, formats, settings.as_json) for entry in to_do)
            outcomes = workers.map(work, jobs, lost)
            for plan in plans:
                if plan.finished:
                    self._keep(plan)
                elif isinstance(outcome := plan.fault or next(outcomes), Failed):
                    self._fail(plan, outcome)
                else:
                    self._accept(plan, outcome)
                sys.stdout.flush()
                advance(1)

    def _keep(self, plan: _Plan) -> None:
        assert self._folder
        folder = self._folder / plan.name
        if not (receipt := read_receipt(folder, plan.key)):
            self._fail(plan, failed(str(folder), RunError("it was changed during the run. Run this again.")))
            return
        if self._settings.as_json:
            say_json(json.loads((folder / "result.json").read_bytes()))
        self._note(plan, strangers(folder, receipt.files, same_result="result.json" in receipt.files))
        self._overview.add(receipt.digest, plan.name)

    def _accept(self, plan: _Plan, done: Done) -> None:
        if self._folder:
            folder = self._folder / plan.name
            same = holds(folder / "result.json", done.files.get("result.json"))
            others = strangers(folder, done.files, same_result=same)
            try:
                self._guard.check(folder, done.files)
                # The receipt comes last, so that it never vouches for files that a killed run did not put in place.
                write_files(folder, {**done.files, RECEIPT: receipt_bytes(plan.key, done.files, done.digest)})
            except (InputError, RunError) as error:
                self._failed_writes += isinstance(error, RunError)
                if self._failed_writes == _MOST_FAILED_WRITES:
                    raise
                self._fail(plan, failed(origin_of(plan.entry.station), error))
                return
            self._failed_writes = 0
            self._note(plan, others)
        if self._settings.as_json:
            say(done.line)
        self._overview.add(done.digest, plan.name)

    def _note(self, plan: _Plan, others: list[str]) -> None:
        """The station's files are in place, beside those others."""
        self._in_place.add(plan.name)
        if others:
            self._mixed.setdefault(tuple(others), []).append(plan.name)

    def _fail(self, plan: _Plan, failure: Failed) -> None:
        tell(f"Error: {failure.message}")
        self._only_bad_input &= failure.bad_input
        self._overview.add_failure(failure.message, plan.entry.station.name)

    def _tell_of_files(self, folder: Path) -> None:
        if self._in_place:
            tell(f"\nWrote to {folder}: {SUMMARY}, {OVERVIEW} and a folder for each station that was computed")
        for others, names in self._mixed.items():
            more = f" The same goes for {_some(names[1:])}." if names[1:] else ""
            tell(f"Warning: {strangers_note(folder / names[0], others)}{more}")
        in_place = {name.casefold() for name in self._in_place}
        earlier = sorted(path.parent.name for path in folder.glob(f"*/{RECEIPT}"))
        if stale := [name for name in earlier if name.casefold() not in in_place]:
            tell(f"Warning: these folders in {folder} are from an earlier run, not from this one: {_some(stale)}.")
        if loose := strangers(folder, (SUMMARY, OVERVIEW), same_result=False):
            tell(f"Warning: {strangers_note(folder, loose)}")


def _say_overview(overview: Overview) -> None:
    say(f"{overview.conclusion}\n")
    say_table(
        ("Station", "Of", "Status", "Farthest", "Coordinate with", "Near misses"),
        (
            (
                one.name,
                one.administration,
                one.status,
                None if one.max_distance_km is None else f"{one.max_distance_km:.0f} km",
                one.verdict,
                ", ".join(one.near_misses),
            )
            for one in overview.stations
        ),
    )
    say_list("Failed", overview.failures)
    say_list("Not computed", overview.not_computed)
    say_list("Warnings", overview.warnings)
    disputed = (f"{one.name}: {', '.join(one.disputed_areas)}" for one in overview.stations if one.disputed_areas)
    say_list("Areas that are disputed or have no administration", disputed)
    own = f"Each station's own assumptions are in {SUMMARY}. Read them before you rely on its result."
    say_list("Assumptions", [*overview.shared_assumptions, own])
    say_list("Limits", LIMITS)


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
