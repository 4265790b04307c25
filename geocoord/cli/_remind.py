"""`geocoord remind`: the letters that silence calls for."""

from geocoord.cli import _paper_flags as flags
from geocoord.cli._console import say, say_list, tell


def command(
    folder: flags.Folder, typed_day: flags.Day = None, final: flags.Final = False, template: flags.Template = None
) -> None:
    """Draft what is due: a second request, or a call on the Bureau."""
    from geocoord.correspondence._follow_up import follow_up
    from geocoord.correspondence._letter import FIELDS, Blanks
    from geocoord.correspondence._record import read_record
    from geocoord.correspondence._standing import standings
    from geocoord.formats._folder import safe_name
    from geocoord.formats._ledger import save_files
    from geocoord.formats._word import read_template

    day, record = flags.day_of(typed_day), read_record(folder)
    letterhead = read_template(template, FIELDS) if template else None
    due = {safe_name(f"{one.letter}-{one.asked.symbol}-{day}"): one for one in standings(record, day) if one.letter}
    if not due:
        say(f"No letter is due on {day}. `geocoord status` shows what is awaited.")
        return
    blanks, files = Blanks(), dict[str, bytes]()
    for stem, standing in due.items():
        files |= follow_up(standing, day, blanks, final=final).files(stem, letterhead)
    if final:
        blanks.refuse(record.folder, "Add these keys to the station file, and run `contour` and `request` again:")
    kept = save_files(record.folder, "remind", files, adds=True).messages
    say(f"Wrote to {record.folder}, as text and for Word:")
    for stem, standing in due.items():
        symbol, what = (
            standing.asked.symbol,
            "second request" if standing.letter == "reminder" else "call on the Bureau",
        )
        once_sent = f"Once it is sent: geocoord record {record.folder} {symbol} {standing.letter} --date {day}"
        say_list(f"{stem}: the {what} ({standing.provision})", [once_sent])
    for message in kept:
        tell(message)
