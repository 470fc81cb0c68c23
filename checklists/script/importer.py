"""Writing a counterparty's test script as a checklist of the user's own."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from checklists.cases.json_schema import checklist_schema
from checklists.cases.model import TRADING, Checklist
from checklists.catalog import list_checklists
from checklists.composer.case_writer import SCHEMA_FILE, as_yaml, checked_id, loaded_draft
from checklists.paths import user_checklists_folder
from checklists.profile.model import Profile
from checklists.runner.lint import check_checklist
from checklists.script.rows import read_script
from checklists.script.steps import StepWriter
from protocols.dialect import load_dialect
from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from protocols.util.config_files import write_whole


@dataclass(frozen=True)
class Imported:
    checklist: Checklist
    path: Path

    @property
    def by_hand(self) -> list[str]:
        """The cases with a step that rests on the tester's word."""
        return [case.id for case in self.checklist.cases if any(step.by_hand for step in case.steps)]


def import_script(
    script: Path,
    base: Checklist,
    profile: Profile | None = None,
    *,
    checklist_id: str = "",
    replace: bool = False,
) -> Imported:
    """`base` lends the gateway, templates and simulator. `profile` may name the counterparty's dictionary."""
    if TRADING not in base.gateways:
        raise BadInputError(f"{base.id} has no order entry gateway to run a script on.")
    checklist_id = checked_id(checklist_id or _id_from(script))
    path = user_checklists_folder() / f"{checklist_id}.yaml"
    taken = next((each for each in list_checklists() if each.id.lower() == checklist_id.lower()), None)
    if taken and (taken.built_in or not path.exists()):
        raise BadInputError(f"There is a checklist {taken.id} already. Choose another id.")
    if path.exists() and not replace:
        raise BadInputError(f"{path} exists already. Choose another id, or ask to replace it.")
    overrides = dictionary_override(base.dictionary_of(TRADING)) or (
        profile.overrides(TRADING) if profile else {}
    )
    dialect = load_dialect(base.gateways[TRADING].protocol, overrides)
    writer = StepWriter(base, dialect.dictionary)
    header = {
        "id": checklist_id,
        "title": script.stem,
        "summary": f"The counterparty's own script, on top of {base.id}",
        "guide": script.name,
        "extends": base.named_file or base.id,
    }
    cases = [writer.case(case) for case in read_script(script)]
    text = f"# yaml-language-server: $schema={SCHEMA_FILE}\n{as_yaml(header, flow=False)}"
    text += as_yaml({"cases": cases})
    write_whole(path.with_name(SCHEMA_FILE), json.dumps(checklist_schema(), indent=1))
    checklist = loaded_draft(text, path)
    check_checklist(checklist, {TRADING: dialect})
    write_whole(path, text)
    return Imported(checklist, path)


def _id_from(script: Path) -> str:
    return re.sub(r"[^a-z0-9]+", "-", script.stem.lower()).strip("-")[:50] or "script"
