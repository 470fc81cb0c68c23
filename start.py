"""Run or test certdesk from a checkout, with nothing installed but Python.

python start.py [certdesk's arguments]
python start.py --test [pytest's arguments]
python start.py --lint
python start.py --benchmarks [names]

Put --official-quickfix first to build QuickFIX from its official source, in place of the prebuilt fork.
"""

from __future__ import annotations  # an old Python must get as far as looking for a newer one

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OLDEST, NEWEST = (3, 11), (3, 14)
"""The Pythons for which QuickFIX comes prebuilt."""
SUPPORTED = "Python {}.{} to {}.{}".format(*OLDEST, *NEWEST)
PREBUILT_QUICKFIX, OFFICIAL_QUICKFIX = "quickfix-tls", "quickfix==1.16.0"
LINTERS = (
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
)


def requirements(*, developing: bool, official: bool) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted: list[str] = project["dependencies"] + (
        project["optional-dependencies"]["dev"] if developing else []
    )
    return [OFFICIAL_QUICKFIX if official and name.startswith(PREBUILT_QUICKFIX) else name for name in wanted]


def same_python(folder: Path) -> bool:
    """Whether the environment in the folder was made by this version of Python."""
    settings = folder / "pyvenv.cfg"
    return settings.exists() and "version = {}.{}.".format(*sys.version_info) in settings.read_text("utf-8")


def supported_python() -> list[str] | None:
    """The command of an installed Python that certdesk fully works with, the newest first."""
    for minor in range(NEWEST[1], OLDEST[1] - 1, -1):
        for command in ([f"python3.{minor}"], ["py", f"-3.{minor}"]):
            trial = [*command, "-c", f"import sys; sys.exit(sys.version_info[1] != {minor})"]
            if shutil.which(command[0]) and not subprocess.run(trial, capture_output=True).returncode:
                return command
    return None


def hand_over(command: list[str]) -> int:
    """Signals must reach the command itself. On Windows this process stays, and lets Ctrl+C pass."""
    if sys.platform != "win32":
        os.execvp(command[0], command)
    for number in (signal.SIGINT, signal.SIGBREAK):
        signal.signal(number, lambda *_: None)
    return subprocess.call(command)


def environment(*, developing: bool, official: bool) -> Path:
    """The Python of a virtual environment, which is set up again only when pyproject.toml changes."""
    folder = ROOT / (".venv-official" if official else ".venv")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamps = [folder / "ready-to-test", folder / "ready-to-run"]
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    made = python.exists() and same_python(folder) and any(stamp.exists() for stamp in stamps)
    enough = stamps[:1] if developing else stamps
    if made and any(stamp.exists() and stamp.read_text() == wanted for stamp in enough):
        return python
    wait = "Building QuickFIX takes several minutes." if official else "This takes a minute, once."
    print(f"Setting up {folder.name}. {wait}", file=sys.stderr)
    install = [
        str(python),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--prefer-binary",
        "--disable-pip-version-check",
    ]
    try:
        if not made:  # Windows cannot replace python.exe while a certdesk runs on it
            venv.create(folder, clear=not same_python(folder), with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        advice = "" if isinstance(error, OSError) else " Debian and Ubuntu need the python3-venv package."
        sys.exit(f"Cannot make {folder}: {error}.{advice}")
    for arguments in (requirements(developing=developing, official=official), ["--no-deps", "-e", str(ROOT)]):
        if subprocess.call([*install, *arguments], stdout=sys.stderr):
            advice = f"Install one of {SUPPORTED}." if sys.version_info[:2] > NEWEST else "Is PyPI in reach?"
            sys.exit(f"Installing failed; pip gives the cause above. {advice}")
    enough[-1].write_text(wanted)
    return python


def main(arguments: list[str]) -> int:
    official = arguments[:1] == ["--official-quickfix"]
    if sys.version_info[:2] < OLDEST or (sys.version_info[:2] > NEWEST and not official):
        if other := supported_python():
            return hand_over([*other, __file__, *arguments])
        if sys.version_info[:2] < OLDEST:
            sys.exit(f"This Python is too old for certdesk. Install one of {SUPPORTED}.")
        print(
            f"QuickFIX needs one of {SUPPORTED}. With this one, no FIX session can log on.", file=sys.stderr
        )
    task, *rest = arguments[official:] or [""]
    tasks = {
        "--test": [["-m", "pytest", "-n", "auto", "--maxprocesses", "8", "--dist", "loadgroup", *rest]],
        "--lint": list(LINTERS),
        "--benchmarks": [["-m", "tests.benchmarks", *rest]],
    }
    python = str(environment(developing=task in tasks, official=official))
    if task in tasks:
        return max(abs(subprocess.call([python, *command], cwd=ROOT)) for command in tasks[task])
    return hand_over([python, "-P", "-m", "tui", *arguments[official:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
