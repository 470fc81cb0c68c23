"""Standard output that remembers a failed write, wherever in a command that write was made."""

import errno
import io
import sys
from typing import Any, TextIO


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and has_console(stream)


def has_console(stream: TextIO) -> bool:
    """On Windows, NUL is a character device as a terminal is, but it has no console mode."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True


class WatchedOutput(io.FileIO):
    """The first failure is raised and kept. Later writes are dropped, so that the last flush is quiet."""

    failure: OSError | None = None

    def write(self, data: Any, /) -> int:
        if self.failure:
            return len(data)
        try:
            return super().write(data)
        except OSError as error:
            self.failure = error
            raise

    @property
    def pipe_closed(self) -> bool:
        """Windows says EINVAL for it."""
        return self.failure is not None and self.failure.errno in (errno.EPIPE, errno.EINVAL)


def prepare_streams() -> WatchedOutput | None:
    """Returns the watched output, if it is the process's own and goes to a file or a pipe."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a redirected stream its code page, which cannot hold every report.
            stream.reconfigure(encoding=stream.encoding if is_terminal(stream) else "utf-8", errors="replace")
    if sys.stdout is not sys.__stdout__ or sys.stdout is None or is_terminal(sys.stdout):
        return None
    sys.stdout.flush()
    watched = WatchedOutput(sys.stdout.fileno(), "w", closefd=False)
    at_once = sys.stdout.line_buffering or sys.stdout.write_through
    sys.stdout = io.TextIOWrapper(io.BufferedWriter(watched), "utf-8", "replace", line_buffering=at_once)
    return watched
