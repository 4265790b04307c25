"""The launchers. That for Windows cannot be run here."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent


@pytest.mark.parametrize("status", [0, 1])
def test_the_macos_launcher_serves_through_run_py_from_any_folder(tmp_path, status):
    (home := tmp_path / "my geocoord (1)").mkdir()
    launcher = shutil.copy(ROOT / "workbench-macos.command", home)
    (home / "run.py").write_text(f"import sys; print(sys.argv[1:]); sys.exit({status})")
    run = subprocess.run([launcher, "a b.toml"], cwd=tmp_path, input="\n", capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (status, "['geocoord', 'serve', 'a b.toml']\n")
    assert ("Press Return" in run.stderr) == bool(status)


def test_the_windows_launcher_has_the_line_ends_of_windows():
    content = (ROOT / "workbench-windows.cmd").read_bytes()
    assert content.count(b"\r\n") == content.count(b"\n") > 0
