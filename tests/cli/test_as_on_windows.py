"""What differs on Windows, as far as Linux can show it."""

import io
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from sample_filings import malta, write_filing

from geocoord._errors import InputError
from geocoord.cli._console import allow_any_code_page, say
from geocoord.formats._folder import Guard, write_files
from geocoord.readers._stations import read_stations
from geocoord.station._station import as_data


def test_files_are_not_staged_in_a_private_folder(tmp_path, monkeypatch):
    """There a file keeps the permissions of the folder in which it was made."""
    monkeypatch.setattr(tempfile, "mkdtemp", lambda *_, **__: pytest.fail("mkdtemp was called"))
    (plain := tmp_path / "plain").mkdir()
    modes = []
    write_files(tmp_path, {"a": lambda path: (modes.append(path.parents[1].stat().st_mode), path.touch())})
    assert modes == [plain.stat().st_mode]


def test_wildcards_are_expanded(cli, examples):
    for name in ("malta.toml", "italy.toml"):
        shutil.copy(examples / name, name)
    assert len(cli("convert", "*.toml", "-o", "out").out.splitlines()) == 2
    assert "no such file" in cli("contour", "*.csv").err


def test_files_are_told_apart_without_inode_numbers(tmp_path, monkeypatch):
    for name in ("input", "other"):
        (tmp_path / name).touch()
    monkeypatch.setattr(Path, "stat", lambda path, **_: os.stat_result((os.stat(path)[0], 0, *os.stat(path)[2:])))  # noqa: PTH116
    guard = Guard([tmp_path / "input"])
    guard.check(tmp_path, ["other"])
    with pytest.raises(InputError):
        guard.check(tmp_path, ["input"])


def test_a_hint_has_double_quotes(cli):
    assert 'contour "my station.toml"' in cli("init", "my station.toml").out


def test_a_minus_sign_survives_a_legacy_code_page(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed := io.BytesIO(), encoding="cp1252", write_through=True))
    allow_any_code_page()
    say("−5 dB ≤ 3°")
    assert printed.getvalue().decode("cp1252").strip() == "-5 dB <= 3°"


def test_a_filing_is_read_alike_without_mdbtools(tmp_path, monkeypatch, need):
    need(shutil.which("mdb-export"), "mdbtools")
    filing = write_filing(tmp_path / "filing.mdb", malta())
    expected = list(map(as_data, read_stations(filing).stations))
    monkeypatch.setenv("PATH", "")
    assert list(map(as_data, read_stations(filing).stations)) == expected
    filing.write_bytes(filing.read_bytes()[:-40960])
    with pytest.raises(InputError, match="cut short or damaged"):
        read_stations(filing)
