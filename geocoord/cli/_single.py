"""`geocoord contour` for one station."""

import json
from collections.abc import Mapping
from pathlib import Path

from geocoord._errors import InputError, RunError
from geocoord.cli._console import say_json, tell
from geocoord.cli._inputs import Entry
from geocoord.cli._summary import say_study
from geocoord.formats._folder import Content, Guard, clear_stages, write_files
from geocoord.study._result import Study
from geocoord.study._result_json import study_data, study_from_data
from geocoord.writers._formats import study_files
from geocoord.writers._leftovers import holds, strangers, strangers_note

# A younger staging folder may be that of a run that is still writing.
_ABANDONED_S = 600


def on_cluster(entry: Entry, formats: tuple[str, ...], scheduler: str) -> tuple[Study, dict[str, bytes]]:
    from geocoord.cli._job import Failed, Job, lost, work
    from geocoord.procedure._workers import open_workers

    with open_workers(None, scheduler) as workers:
        [outcome] = workers.map(work, [Job(workers.pack(entry.station), entry.options, formats, True)], lost)
    if isinstance(outcome, Failed):
        raise (InputError if outcome.bad_input else RunError)(outcome.message)
    study = study_from_data(json.loads(outcome.line), Path("result.json"))
    for remark in outcome.digest.warnings[len(study.warnings) :]:
        tell(f"Warning: {remark}")
    return study, outcome.files


def deliver(study: Study, files: Mapping[str, Content], folder: Path | None, guard: Guard, as_json: bool) -> None:
    """The files come first, so that a conclusion on the terminal is always one that was saved."""
    others = _write(study, files, folder, guard) if folder else []
    if as_json:
        say_json(study_data(study))
    else:
        say_study(study)
    if folder:
        tell(f"\nWrote to {folder}: {', '.join(files)}")
        if others:
            tell(f"Warning: {strangers_note(folder, others)}")


def _write(study: Study, files: Mapping[str, Content], folder: Path, guard: Guard) -> list[str]:
    """Gives the files there that another run left."""
    guard.check(folder, files)
    if others := strangers(folder, files, same_result=False):
        result = study_files(study, ["json"])["result.json"]
        others = strangers(
            folder, files, same_result=isinstance(result, bytes) and holds(folder / "result.json", result)
        )
    write_files(folder, files)
    clear_stages(folder, older_than_s=_ABANDONED_S)
    return others
