"""Adding or changing a case in a user's checklist. The rest of the file stays as it was written."""

import json
import os
import re
import tempfile
import textwrap
from pathlib import Path
from typing import Any

import yaml

from checklists.cases.json_schema import checklist_schema
from checklists.cases.model import Checklist
from checklists.catalog import checklist_path, list_checklists, load_checklist
from checklists.composer.field_paths import Tree
from checklists.paths import user_checklists_folder
from protocols.errors import BadInputError
from protocols.util.config_files import parse_yaml, read_text, read_yaml, write_whole

SCHEMA_FILE = "checklist.schema.json"
_WIDTH = 104


class _Dumper(yaml.SafeDumper):
    """Checklists read every value as text, so none is quoted for looking like a number."""

    yaml_implicit_resolvers: Any = {}  # noqa: RUF012

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


def as_yaml(data: object, *, flow: bool | None = None, width: int = _WIDTH) -> str:
    return yaml.dump(
        data, Dumper=_Dumper, sort_keys=False, default_flow_style=flow, width=width, allow_unicode=True
    )


def default_id(checklist: Checklist) -> str:
    return f"my-{checklist.id}" if checklist.built_in else checklist.id


def checked_id(checklist_id: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,59}", checklist_id, re.ASCII) or checklist_id.endswith(
        (".yaml", ".yml")
    ):
        raise BadInputError(
            "A checklist's id is up to 60 letters, digits, dots and dashes, such as my-orders."
        )
    return checklist_id


def _path(checklist_id: str, base: Checklist) -> Path:
    checked_id(checklist_id)
    listed = {listing.id.lower(): listing for listing in list_checklists()}
    if base.id.lower() not in listed:
        raise BadInputError(
            f"Put {base.id} in {user_checklists_folder()} first, so that a case can build on it."
        )
    if (listing := listed.get(checklist_id.lower())) is None:
        return user_checklists_folder() / f"{checklist_id}.yaml"
    if listing.built_in:
        raise BadInputError(f"{listing.id} is built in. Choose an id of your own, such as my-{listing.id}.")
    path = checklist_path(listing.id)
    if listing.id != base.id and base.id not in map(read_yaml(path).get, ("extends", "variant_of")):
        raise BadInputError(f"{listing.id} does not extend {base.id}. Choose another id.")
    return path


def save_case(base: Checklist, checklist_id: str, case: Tree) -> tuple[str, str]:
    """Make the checklist if need be, and give the case the next free id. Returns both ids."""
    path = _path(checklist_id, base)
    if path.exists():
        text, present = read_text(path), load_checklist(str(path))
        checklist_id, taken = present.id, {each.id for each in present.cases}
    else:
        header = {"id": checklist_id, "title": f"My cases: {base.title}", "extends": base.id}
        header["summary"] = f"Your own cases, on top of {base.id}"
        text, taken = f"# yaml-language-server: $schema={SCHEMA_FILE}\n{as_yaml(header, flow=False)}", set()
    case = {**case, "id": next(f"MY-{n}" for n in range(1, len(taken) + 2) if f"MY-{n}" not in taken)}
    longer = _with_case(text, case, str(path))
    if path.exists() and os.linesep == "\n" and b"\r\n" in path.read_bytes():
        longer = longer.replace("\n", "\r\n")
    write_whole(user_checklists_folder() / SCHEMA_FILE, json.dumps(checklist_schema(), indent=1))
    loaded_draft(longer, path)
    write_whole(path.resolve(), longer)
    return checklist_id, case["id"]


def replace_steps(path: Path, case_id: str, needs: dict[str, str], steps: list[Tree]) -> Checklist:
    """Give one of the file's `cases` other steps, with which it continues no case. Returns the checklist."""
    text = read_text(path)
    before, root = parse_yaml(text, str(path)), yaml.compose(text, yaml.BaseLoader)
    cases = list(before.get("cases") or [])
    place = next((place for place, case in enumerate(cases) if case.get("id") == case_id), None)
    if place is None or root is None:
        raise BadInputError(
            f"{path}: {case_id} is not among the file's own `cases`, so it cannot be rewritten."
        )
    kept = {key: value for key, value in cases[place].items() if key not in ("steps", "needs", "continues")}
    cases[place] = {**kept, "needs": needs, "steps": steps}
    node = next(value for key, value in root.value if key.value == "cases").value[place]
    start, end = node.start_mark.index, node.end_mark.index
    if node.flow_style:
        written = as_yaml(cases[place], flow=True, width=10**6).strip()
    else:
        # A block ends where the next one starts, after that one's indent and any comments between them.
        end = len(re.sub(r"(\n[ \t]*(#.*)?)+\Z", "", text[:end]))
        written = textwrap.indent(as_yaml(cases[place]), " " * node.start_mark.column).strip()
    changed = text[:start] + written + text[end:]
    if parse_yaml(changed, str(path)) != {**before, "cases": cases}:
        raise BadInputError(f"{path}: {case_id} cannot be rewritten as the file is laid out.")
    checklist = loaded_draft(changed, path)
    write_whole(path.resolve(), changed)
    return checklist


def _with_case(text: str, case: Tree, origin: str) -> str:
    """The first place to put it that leaves everything else reading as it did."""
    before = parse_yaml(text, origin)
    wanted = {**before, "cases": [*(before.get("cases") or []), case]}
    text, block = text if text.endswith("\n") else f"{text}\n", as_yaml([case])
    root = yaml.compose(text, yaml.BaseLoader)
    assert root
    node = next((value for key, value in root.value if key.value == "cases"), None)
    if node is None:
        end = root.end_mark.index
        tries = [f"{text[:end]}\ncases:\n{textwrap.indent(block, '  ')}{text[end:]}"]
    elif isinstance(node, yaml.SequenceNode) and node.value and node.flow_style:
        end = node.value[-1].end_mark.index
        tries = [f"{text[:end]}, {as_yaml(case, flow=True, width=10**6).strip()}{text[end:]}"]
    elif isinstance(node, yaml.SequenceNode) and node.value:
        dash = re.search(r"^( *)- ?", text[text.rfind("\n", 0, node.start_mark.index) + 1 :], re.MULTILINE)
        entry, end = textwrap.indent(block, dash[1] if dash else ""), node.end_mark.index
        # Comments at the margin that follow the last case belong to whatever comes next.
        last = len(re.sub(r"(?m)(^(#.*| *)\n)+\Z", "", text[:end]))
        tries = [f"{text[:place]}\n{entry}{text[place:]}" for place in (last, end)] + [
            text[:end] + entry + text[end:]
        ]
    else:
        start, end = node.start_mark.index, node.end_mark.index
        comment, _, rest = text[end:].partition("\n")
        tries = [f"{text[:start].rstrip(' ')}{comment}\n{textwrap.indent(block, '  ')}{rest}"]
    for longer in tries:
        try:
            if parse_yaml(longer, origin) == wanted:
                return longer
        except BadInputError:
            continue
    raise BadInputError(f"{origin}: a case cannot be added to it as it is laid out. Choose another id.")


def loaded_draft(text: str, path: Path) -> Checklist:
    """What `path` would be with this text. It is tried beside the file, which may include its neighbours."""
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", suffix=".yaml", delete=False) as draft:
        draft.write(text.encode(errors="replace"))
    try:
        return load_checklist(draft.name).model_copy(update={"named_file": ""})
    except BadInputError as error:
        raise BadInputError(str(error).replace(draft.name, str(path))) from None
    finally:
        Path(draft.name).unlink()
