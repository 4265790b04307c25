"""One site of a grid against a full study, and how often the grid names more than a full study does."""

import json
import random
import sys
import tempfile
from pathlib import Path

from measure import MALTA, ROOT, command, malta_study_seconds, report, seconds

sys.path.insert(0, str(ROOT / "tests" / "support"))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cost = command("sites", MALTA, "--region", "I", "--spacing-km", 5.4, "--jobs", 1, "-o", folder)
        sites = json.loads(Path(folder, "result.json").read_text())["sites"]

    from site_comparison import KINDS, compare

    import geocoord

    site_s, malta_s, station = cost.seconds / len(sites), malta_study_seconds(), geocoord.load_station(MALTA)
    sample = [
        station.replace(latitude=one["latitude_deg"], longitude=one["longitude_deg"])
        for one in random.Random(1).sample(sites, 30)
    ]
    study_s = seconds(lambda: [geocoord.coordinate(one).contours for one in sample], repeats=1) / len(sample)
    report("Sites in the grid over Italy", len(sites), at_least=10_000)
    report("  sites for the cost of a full study at one of them", study_s / site_s, at_least=20)
    report("  sites for the cost of the Malta study", malta_s / site_s, at_least=20)
    report("  MB", cost.megabytes)

    pairs = [pair for kind in KINDS for pair in compare(kind)]
    report(
        f"Of {len(pairs)} seeded sites: the grid misses an administration",
        sum(bool(full - named) for named, full in pairs),
        at_most=0,
    )
    report("  the grid names more than a full study", sum(bool(named - full) for named, full in pairs))


if __name__ == "__main__":
    main()
