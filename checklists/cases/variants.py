"""A variant takes all of another checklist's cases, and changes, drops or adds some."""

from collections.abc import Mapping, Sequence
from typing import Any

from protocols.errors import BadInputError
from protocols.util.config_files import merged
from protocols.util.text import did_you_mean

Written = dict[str, Any]


def varied_cases(
    inherited: Sequence[Written], own: Sequence[Written], without: Sequence[str]
) -> list[Written]:
    """An own case with an inherited id is laid over that case, in its place. Others come at the end."""
    ids = {str(case.get("id")) for case in inherited}
    for case_id in without:
        if case_id not in ids:
            raise BadInputError(
                f"without: {case_id} is not an inherited case.{did_you_mean(str(case_id), ids)}"
            )
    changes: dict[str, Written] = {}
    added = []
    for case in own:
        case_id = str(case.get("id"))
        if case_id in changes:
            raise BadInputError(f"case {case_id} is given twice.")
        if case_id in ids:
            changes[case_id] = {key: value for key, value in case.items() if key != "block"}
        elif not {"title", "steps"} <= case.keys() and (mend := did_you_mean(case_id, ids)):
            raise BadInputError(
                f"case {case_id} is not inherited, and lacks a title or steps of its own.{mend}"
            )
        else:
            added.append(case)
    kept = [case for case in inherited if case.get("id") not in without]
    return [*(merged(case, changes.get(str(case.get("id")), {})) for case in kept), *added]


def rules_without(rules: Mapping[str, Any], dropped: Sequence[str]) -> dict[str, Any]:
    """Inherited sign-off rules, less what they say of the cases that the variant drops."""
    confirmations = rules.get("confirmations", {})
    return {
        **rules,
        "mandatory_in_scope": [name for name in rules.get("mandatory_in_scope", []) if name not in dropped],
        "confirmations": {name: confirmations[name] for name in confirmations if name not in dropped},
    }
