import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import checklists
from checklists.cases.json_schema import checklist_schema
from checklists.cases.model import Case, Checklist, Expect, GatewayUse, Send, Step
from protocols.util.config_files import read_yaml
from tui.cli.dispatch import main

SCHEMA = checklist_schema()
LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
ROOT = Path(checklists.__file__).parent


def problems(data, part=""):
    schema = {"$ref": f"#/$defs/{part}", "$defs": SCHEMA["$defs"]} if part else SCHEMA
    return [
        f"{error.json_path}: {error.message:.200}" for error in Draft202012Validator(schema).iter_errors(data)
    ]


def files_of(path, part=""):
    yield path, part
    data = read_yaml(path)
    included = data.get("include", [])
    for name in [included] if isinstance(included, str) else included:
        yield from files_of(path.parent / name, "included")
    yield from ((path.parent / block["file"], "block") for block in data.get("blocks", []) if "file" in block)


FILES = sorted({found for path in ROOT.glob("venues/*/*.checklist.yaml") for found in files_of(path)})


def test_the_command_prints_a_valid_schema(capsys):
    assert main(["schema"]) == 0
    Draft202012Validator.check_schema(json.loads(capsys.readouterr().out))


@pytest.mark.parametrize(("path", "part"), FILES, ids=[path.name for path, _ in FILES])
def test_built_in_files_fit_as_an_editor_reads_them(path, part):
    # Through JSON, since an editor's keys are text whatever they look like.
    typed = json.loads(json.dumps(yaml.load(path.read_text(encoding="utf-8"), LOADER), default=str))
    assert problems(typed, part) == []


def test_the_manual_s_example_fits():
    page = (ROOT.parent / "docs" / "writing-checklists.md").read_text(encoding="utf-8")
    assert problems(yaml.safe_load(page.split("```yaml")[1].split("```")[0])) == []


@pytest.mark.parametrize(
    "step",
    [
        {"do": "x", "sned": "order"},
        {"send": "order"},
        {"do": "x", "send": "order", "wait": 3},
        {"do": "x", "session": "login"},
        {"do": "x", "expect": {"line": "gone"}},
        {"do": "x", "send": "order", "allows": "anything"},
    ],
)
def test_a_mistake_does_not_fit(step):
    def file(step):
        return {
            "id": "a",
            "title": "A",
            "extends": "lse-fix",
            "cases": [{"id": 1, "title": "x", "steps": [step]}],
        }

    assert problems(file(step))
    assert not problems(file({"do": "x", "send": "order"}))


def test_it_knows_every_key_that_the_loader_does():
    parts = SCHEMA["$defs"]
    for model, schema in (
        (Checklist, parts["included"]),
        (GatewayUse, parts["gateway"]),
        (Case, parts["case"]),
        (Step, parts["step"]),
        (Send, parts["send"]),
        (Expect, parts["expectation"]),
    ):
        keys = {field.alias or name for name, field in model.model_fields.items()}
        assert keys - schema["properties"].keys() <= {
            "built_in",
            "named_file",
            "dictionary",
            "kind",
            "children",
        }
