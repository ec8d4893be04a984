"""Set up a virtual environment, then run `test`, `book`, `lab` or any rbo-flp command in it."""

import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PYTEST = ["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]  # a later -n wins


def install(extra: str) -> None:
    stamp = ENVIRONMENT / f"installed-{extra}"
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}; this takes a minute or two, once.", file=sys.stderr)
    # The pinned versions are those tested on Python 3.11; others may have no wheels for them.
    pins = ["-c", "constraints.txt"] if sys.version_info[:2] == (3, 11) else []
    if not any(ENVIRONMENT.glob("installed-*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", *pins, "-e", f".[{extra}]"]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's reason is above.")
    stamp.write_bytes(wanted)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("rbo-flp needs Python 3.11 or later.")
    arguments = sys.argv[1:] or sys.exit(f"usage: python3 run.py COMMAND ...\n{__doc__}")
    testing = arguments[0] == "test"
    try:
        install(arguments[0] if arguments[0] in ("test", "lab") else "book")
    except KeyboardInterrupt:
        print("Interrupted. The next run will finish the installation.", file=sys.stderr)
        sys.exit(130)
    signal.signal(signal.SIGINT, lambda *_: None)  # the command handles Ctrl-C itself
    command = [*PYTEST, *arguments[1:]] if testing else ["rbo_flp", *arguments]
    sys.exit(subprocess.call([PYTHON, "-m", *command], cwd=ROOT if testing else None))
