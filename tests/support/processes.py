"""certdesk in processes of its own, as a user's script runs it."""

import signal
import subprocess
import sys
from contextlib import contextmanager

CERTDESK = [sys.executable, "-m", "tui"]
# How a script stops a command in good order. On Windows, `terminate` kills it outright.
if sys.platform == "win32":
    STOP, STOPPABLE = signal.CTRL_BREAK_EVENT, {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    STOP, STOPPABLE = signal.SIGTERM, {}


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
