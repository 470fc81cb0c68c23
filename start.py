"""Run or test certdesk from a checkout, with nothing installed but Python 3.11 or later.

python start.py [certdesk's arguments]
python start.py --test [pytest's arguments]
python start.py --lint
python start.py --benchmarks [names]

Put --official-quickfix first to build QuickFIX from its official source, in place of the prebuilt fork.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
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


def environment(*, developing: bool, official: bool) -> Path:
    """The Python of a virtual environment, which is set up again only when pyproject.toml changes."""
    folder = ROOT / (".venv-official" if official else ".venv")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / ("ready-to-test" if developing else "ready-to-run")
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == wanted:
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
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        for arguments in (
            requirements(developing=developing, official=official),
            ["--no-deps", "-e", str(ROOT)],
        ):
            subprocess.run([*install, *arguments], check=True, stdout=sys.stderr)
    except (OSError, subprocess.CalledProcessError):
        sys.exit("Setting up failed; the cause is above. Debian and Ubuntu need the python3-venv package.")
    stamp.write_text(wanted)
    return python


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  this file is the one place that an older Python reaches
        sys.exit("certdesk needs Python 3.11 or later.")
    official = arguments[:1] == ["--official-quickfix"]
    task, *rest = arguments[official:] or [""]
    tasks = {
        "--test": [["-m", "pytest", "-n", "auto", "--maxprocesses", "8", "--dist", "loadgroup", *rest]],
        "--lint": list(LINTERS),
        "--benchmarks": [["-m", "tests.benchmarks", *rest]],
    }
    python = str(environment(developing=task in tasks, official=official))
    if task in tasks:
        return max(abs(subprocess.call([python, *command], cwd=ROOT)) for command in tasks[task])
    command = [python, "-P", "-m", "tui", *arguments[official:]]
    if os.name != "nt":
        os.execv(python, command)  # so that signals reach certdesk itself
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
