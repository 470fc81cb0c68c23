"""certdesk in processes of its own, as a user's script runs it."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

CERTDESK = [sys.executable, "-m", "tui"]
_BREAK_ON_REQUEST = """
import os, signal, sys, threading, time
from tui.cli import main

def wait():
    while not os.path.exists(os.environ["CERTDESK_HOME"] + ".break"):
        time.sleep(0.05)
    signal.raise_signal(signal.SIGBREAK)

threading.Thread(target=wait, daemon=True).start()
sys.exit(main())
"""
STOPPABLE = [sys.executable, "-c", _BREAK_ON_REQUEST] if sys.platform == "win32" else CERTDESK
"""For a command that `stop` is to end."""


def stop(process):
    """With SIGTERM, or Windows' Ctrl+Break. Sending that needs a console, so the process raises it itself."""
    if sys.platform == "win32":
        Path(os.environ["CERTDESK_HOME"] + ".break").touch()
    else:
        process.terminate()


def certdesk(*arguments, **options):
    command = [*CERTDESK, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL, **options)


@contextmanager
def serving(checklist, profile, *arguments):
    """`certdesk sim`, listening, with its profile written."""
    command = [*CERTDESK, "sim", checklist, "--write-profile", str(profile), *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            assert "listening" in process.stdout.readline()
            yield process
        finally:
            process.terminate()
