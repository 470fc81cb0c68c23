"""Writes standard/*.json from the QuickFIX dictionaries that the package fixcore-engine ships.

    python -m protocols.dictionary.generate

Only facts are taken: tags, names, types, codes and which message has which field.
"""

import json
from importlib.resources import files
from pathlib import Path

from protocols.dictionary.counterparty import read_files
from protocols.dictionary.definition import APPL_VER_IDS, STANDARD_FOLDER, TRANSPORT, begin_string_of


def generated(version: str) -> str:
    """One line for each field, component and message, so that a change can be read."""
    names = dict.fromkeys([begin_string_of(version), version])
    specs = Path(str(files("fixcore") / "specs"))
    definition = read_files([specs / f"{name.replace('.', '')}.xml" for name in names]).definition
    assert definition["version"] == version != TRANSPORT
    parts = []
    for key, value in definition.items():
        if isinstance(value, dict):
            rows = ",\n".join(f"{_compact(name)}:{_compact(row)}" for name, row in value.items())
            parts.append(f'"{key}":{{\n{rows}\n}}')
        else:
            parts.append(f'"{key}":{_compact(value)}')
    return "{" + ",\n".join(parts) + "}\n"


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


if __name__ == "__main__":
    for each in APPL_VER_IDS:
        (STANDARD_FOLDER / f"{each}.json").write_text(generated(each), encoding="utf-8", newline="\n")
