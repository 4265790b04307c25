"""Expected dates are counted independently, on a calendar."""

from datetime import date

import pytest

from geocoord._errors import InputError
from geocoord.correspondence._dates import article9_dates, parse_date


@pytest.mark.parametrize(
    ("dispatched", "thirty_days", "three_months", "four_months", "three_years"),
    [
        ("2027-01-15", "2027-02-14", "2027-04-15", "2027-05-15", "2030-01-15"),
        ("2027-01-31", "2027-03-02", "2027-04-30", "2027-05-31", "2030-01-31"),
        ("2028-01-30", "2028-02-29", "2028-04-30", "2028-05-30", "2031-01-30"),
        ("2028-02-29", "2028-03-30", "2028-05-29", "2028-06-29", "2031-02-28"),
        ("2026-10-31", "2026-11-30", "2027-01-31", "2027-02-28", "2029-10-31"),
        ("2027-10-31", "2027-11-30", "2028-01-31", "2028-02-29", "2030-10-31"),
        ("2027-11-30", "2027-12-30", "2028-02-29", "2028-03-30", "2030-11-30"),
        ("2027-08-31", "2027-09-30", "2027-11-30", "2027-12-31", "2030-08-31"),
        ("2029-02-28", "2029-03-30", "2029-05-28", "2029-06-28", "2032-02-28"),
        ("2099-10-31", "2099-11-30", "2100-01-31", "2100-02-28", "2102-10-31"),
    ],
)
def test_periods_at_month_ends_and_leap_days(dispatched, thirty_days, three_months, four_months, three_years):
    dates = article9_dates(parse_date(dispatched), replied=parse_date(dispatched))
    found = (dates.acknowledge_by, dates.terrestrial_notified_until, dates.reply_by, dates.earth_notified_until)
    assert tuple(map(str, found)) == (thirty_days, three_months, four_months, three_years)
    assert str(dates.examine_until) == three_years


def test_being_notified_counts_from_the_last_day_to_reply_until_the_reply_has_a_date():
    dates = article9_dates(date(2027, 10, 31))
    assert (str(dates.terrestrial_notified_until), str(dates.earth_notified_until)) == ("2028-05-29", "2031-02-28")
    with pytest.raises(InputError, match="before the request was dispatched"):
        article9_dates(date(2027, 10, 31), replied=date(2027, 10, 30))


@pytest.mark.parametrize(("start", "until"), [("2028-01-01", "2030-03-01"), ("2030-03-02", "2030-03-02")])
def test_a_late_start_widens_the_examination_alone(start, until):
    dates = article9_dates(date(2027, 3, 1), date.fromisoformat(start))
    assert (str(dates.examine_until), str(dates.earth_notified_until)) == (until, "2030-07-01")


@pytest.mark.parametrize("text", ["2027-02-29", "03/04/2027", "03-04-27", "27-03-04", "9999-12-31", "", "today"])
def test_a_doubtful_date_is_refused(text):
    with pytest.raises(InputError, match="YYYY-MM-DD"):
        parse_date(text)
