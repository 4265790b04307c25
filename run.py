"""Runs a tool of this project with nothing but Python: `python3 run.py geocoord ...` or `python3 run.py pytest`.

The first run makes the environment .venv and installs into it what that tool needs.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = {"geocoord": "", "pytest": "[test]", "python": "[test]", "ruff": "[test,lint]", "mypy": "[test,lint]"}


def install(extras: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    done = ENVIRONMENT / f"installed{extras}"
    if done.exists() and done.read_text() == wanted:
        return
    print(f"Installing geocoord{extras} into {ENVIRONMENT} ...", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [str(SCRIPTS / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; see pip's message above.")
    done.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("geocoord needs Python 3.11 or later.")
    if not arguments or arguments[0] not in EXTRAS:
        sys.exit(f"usage: python3 run.py {{{','.join(EXTRAS)}}} [ARGUMENT...]")
    install(EXTRAS[arguments[0]])
    tool = subprocess.Popen([str(SCRIPTS / arguments[0]), *arguments[1:]])
    while True:
        try:
            return tool.wait()
        except KeyboardInterrupt:
            continue  # The tool has it too, and ends in its own way.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
