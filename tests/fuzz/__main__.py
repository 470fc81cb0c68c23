"""Fuzz one target with atheris: python -m tests.fuzz FOLDER TARGET [--seconds N]

FOLDER keeps the inputs between runs. One input for each kind of finding is saved in FOLDER/findings.
"""

import argparse
import random
import subprocess
import sys
import traceback
from pathlib import Path


def fuzz(folder, name, seconds):
    import atheris

    with atheris.instrument_imports(include=["protocols", "checklists.script"], enable_loader_override=False):
        from protocols.dialect import load_dialect
        from tests.fuzz.mutations import MUTATIONS
        from tests.fuzz.streams import PROTOCOLS
        from tests.fuzz.targets import TARGETS

        for protocol in PROTOCOLS:
            load_dialect(protocol)
    if name not in TARGETS:
        sys.exit(f"There is no target {name}. Choose from {', '.join(TARGETS)}.")

    def one_input(data):
        try:
            TARGETS[name](data)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{name}-{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
            if not (path := folder / "findings" / kind).exists():
                path.write_bytes(data)
                print(f"Finding {path}\n{traceback.format_exc()}", flush=True)

    def mutate(data, longest, seed):
        if seed % 4 and name in MUTATIONS:
            return MUTATIONS[name](data, random.Random(seed))[:longest]
        return atheris.Mutate(data, longest)

    (folder / name).mkdir(exist_ok=True)
    options = f"-max_total_time={seconds}", "-max_len=6000", "-timeout=20", "-len_control=0"
    arguments = [sys.argv[0], str(folder / name), *options, f"-artifact_prefix={folder}/findings/"]
    atheris.Setup(arguments, one_input, custom_mutator=mutate)
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("target", nargs="?", help="such as dictionary, log or lse.fix; by default all")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    options = parser.parse_args()
    folder, findings = options.folder, options.folder / "findings"
    if options.target and findings.exists():
        return fuzz(folder, options.target, options.seconds)
    from tests.fuzz.seeds import write_seeds
    from tests.fuzz.targets import TARGETS

    if not findings.exists():
        write_seeds(folder)
        findings.mkdir()
    # libFuzzer ends its process, and must be the first to import what it watches.
    command = [sys.executable, "-m", "tests.fuzz", "--seconds", str(options.seconds), str(folder)]
    statuses = [
        subprocess.call([*command, name]) for name in ([options.target] if options.target else TARGETS)
    ]
    print(f"{len(found := list(findings.iterdir()))} findings in {findings}")
    return int(bool(found) or any(statuses))


if __name__ == "__main__":
    sys.exit(main())
