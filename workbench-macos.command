#!/bin/sh
# Double-click to start the geocoord workbench. The first start installs it, which needs the internet.
here=$(dirname "$0")

give_up() {
    printf '%s\nPress Return to close this window.\n' "$1" >&2
    read -r _
    exit 1
}

# The python3 that comes with macOS is too old, and python.org's is not always on the PATH.
for python in python3.14 python3.13 python3.12 python3.11 /usr/local/bin/python3 /opt/homebrew/bin/python3 python3; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        "$python" "$here/run.py" geocoord serve "$@" || give_up "The workbench ended with the error above."
        exit 0
    fi
done
give_up "geocoord needs Python 3.11 or later. Install it from https://www.python.org/downloads/ and start this again."
