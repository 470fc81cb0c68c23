"""Finding and reading checklists: ours, and the user's own beside them."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from checklists.cases.macros import Expander, as_list
from checklists.cases.model import ANY, LOGGED_OFF, LOGGED_ON, Checklist, Listing
from checklists.cases.variants import rules_without, varied_cases
from checklists.listing import YAML_SUFFIXES, Entry, built_in_entries, built_in_paths, other_paths
from protocols.dialect import is_fix
from protocols.errors import BadInputError
from protocols.util.config_files import merged, read_yaml, validated
from protocols.util.text import did_you_mean

FORMAT_VERSION = 1

_MAX_INCLUDE_DEPTH = 8
_MAX_FILES = 100
_NOT_IN_A_VARIANT = ("id", "title", "summary", "order", "blocks", "cases")
_NOT_INHERITED = (*_NOT_IN_A_VARIANT, "guide", "questions", "sign_off")
_USED_UP = ("format", "extends", "routines", "patterns", "blocks")


def _read_part(path: Path) -> dict[str, Any]:
    return dict(_small_keys(read_yaml(path)))


def _small_keys(part: Any) -> Any:
    """The keys of a file, block, case or step are never names of fields, so their letter case is forgiven."""
    if not isinstance(part, dict):
        return [_small_keys(item) for item in part] if isinstance(part, list) else part
    small = {key if key.lower() in part else key.lower(): value for key, value in part.items()}
    return {k: _small_keys(v) if k in ("blocks", "cases", "steps") else v for k, v in small.items()}


def read_listing(path: Path) -> Listing:
    data = _read_part(path)
    known: dict[str, Any] = {key: data[key] for key in ("id", "title", "summary", "order") if key in data}
    return validated(Listing, known, str(path))


def list_checklists(on_problem: Callable[[str], None] = lambda text: None) -> list[Listing]:
    """A user's file that cannot be read is left out, and `on_problem` hears why."""
    return [Listing(**entry._asdict()) for entry in (*built_in_entries(), *other_entries(on_problem))]


def other_entries(on_problem: Callable[[str], None]) -> list[Entry]:
    """The checklists of the user, and of the venues that the user has added."""
    entries: dict[str, Entry] = {}
    for path in other_paths():
        try:
            entry = Entry(**dict(read_listing(path)))
            if entry.id in entries or entry.id in built_in_paths():
                raise BadInputError(f"{path}: the id {entry.id} is taken. Choose another.")
            entries[entry.id] = entry
        except BadInputError as error:
            on_problem(str(error))
    return list(entries.values())


def checklist_path(name: str) -> Path:
    """`name` is a checklist's id, or the path of its file."""
    known = built_in_paths()
    if name.lower() in known:
        return known[name.lower()]
    if name.lower().endswith(YAML_SUFFIXES):
        return Path(name)
    problems = ""
    for path in other_paths():
        try:
            known.setdefault(read_listing(path).id, path)
        except BadInputError as error:
            problems += f" Not read: {error}"
    if name in known:
        return known[name]
    mend = did_you_mean(name, known) or f" There are: {', '.join(sorted(known))}."
    raise BadInputError(f"There is no checklist {name}.{mend}{problems}")


def load_checklist(name: str, dictionary: Sequence[Path] = ()) -> Checklist:
    """`dictionary` is a counterparty's own, for the checklist's FIX gateways."""
    checklist = _named(name)
    if not dictionary:
        return checklist
    if not any(is_fix(use.protocol) for use in checklist.gateways.values()):
        raise BadInputError(f"{checklist.id} has no FIX gateway, so it takes no dictionary.")
    return checklist.model_copy(update={"dictionary": [path.absolute() for path in dictionary]})


def _named(name: str) -> Checklist:
    path = checklist_path(name)
    if path in built_in_paths().values():
        return _built_in(path)
    checklist = _read(path, built_in=False)
    checklist.named_file = str(path.resolve()) if path == Path(name) else ""
    return checklist


def expander_for(name: str) -> Expander:
    """For steps that are written elsewhere with a checklist's templates, patterns and routines."""
    return Expander(*_header(checklist_path(name)))


@cache
def _built_in(path: Path) -> Checklist:
    return _read(path, built_in=True)


def _base_path(name: str, path: Path) -> Path:
    """A file that another builds on is looked for beside that one first."""
    beside = path.parent / name
    return beside if name.lower().endswith(YAML_SUFFIXES) and beside.is_file() else checklist_path(name)


def _header(path: Path, depth: int = 0, read: list[Path] | None = None) -> tuple[dict[str, Any], list[str]]:
    """A file over what it extends and includes, with the ids that `only` may name."""
    read = read or []
    read.append(path)
    if depth > _MAX_INCLUDE_DEPTH:
        raise BadInputError(f"{read[0]}: includes go deeper than the limit of {_MAX_INCLUDE_DEPTH}.")
    if len(read) > _MAX_FILES:
        raise BadInputError(f"{read[0]}: it includes more than the limit of {_MAX_FILES} files.")
    own = _read_part(path)
    if own.get("format", "1") not in [str(version) for version in range(1, FORMAT_VERSION + 1)]:
        raise BadInputError(f"{path}: format {own['format']} needs a newer certdesk.")
    data: dict[str, Any] = {}
    ids: list[str] = []
    if "extends" in own:
        base, ids = _header(_base_path(str(own["extends"]), path), depth + 1, read)
        data = {key: value for key, value in base.items() if key not in _NOT_INHERITED}
    for included in as_list(own.pop("include", [])):
        data = merged(data, _header(path.parent / str(included), depth + 1, read)[0])
    data = merged(data, own)
    if "variant_of" in data:
        base_path = _base_path(str(data.pop("variant_of")), path)
        base, ids = _header(base_path, depth + 1, read)
        data = _variant(base, base_path, data, path)
    return data, [*ids, str(own.get("id", ""))]


def _variant(base: dict[str, Any], base_path: Path, own: dict[str, Any], path: Path) -> dict[str, Any]:
    if "extends" in own:
        raise BadInputError(f"{path}: give extends or variant_of, not both.")
    try:
        inherited = [case for block in _blocks(base, base_path) for case in block]
        written = [case for block in _blocks(own, path) for case in block]
        cases = varied_cases(inherited, written, dropped := as_list(own.pop("without", [])))
        base = {**base, "sign_off": rules_without(base.get("sign_off", {}), dropped)}
    except BadInputError as error:
        raise BadInputError(f"{path}: {error}") from None
    except (AttributeError, TypeError, ValueError):
        raise BadInputError(f"{path}: cases is not laid out as docs/writing-checklists.md shows.") from None
    lent = {key: value for key, value in base.items() if key not in _NOT_IN_A_VARIANT}
    return {**merged(lent, own), "blocks": [], "cases": cases}


def _read(path: Path, *, built_in: bool) -> Checklist:
    header, ids = _header(path)
    expander = Expander(header, ids)
    data = {key: value for key, value in header.items() if key not in _USED_UP}
    place = "cases"
    try:
        written = [case for block in _blocks(header, path) for case in block if expander.applies(case)]
        data["cases"] = []
        for case in written:
            place = f"case {case.get('id', len(data['cases']) + 1)}"
            case.pop("only", None)
            steps = {"steps": expander.steps(case["steps"])} if "steps" in case else {}
            data["cases"].append({**case, **steps, "scope": as_list(case.get("scope", []))})
        place = "templates"
        templates = {name: expander.send(name) for name in header.get("templates", {})}
        data["templates"] = {name: send for name, send in templates.items() if "message" in send}
        place = "states"
        data["states"] = {name: _state(state, expander) for name, state in header.get("states", {}).items()}
    except BadInputError as error:
        raise BadInputError(f"{path}: {place}: {error}") from None
    except (AttributeError, TypeError, ValueError):
        raise BadInputError(f"{path}: {place} is not laid out as docs/writing-checklists.md shows.") from None
    checklist = validated(Checklist, {**data, "built_in": built_in}, str(path))
    _check_names(checklist, path)
    return checklist


def _blocks(header: dict[str, Any], path: Path) -> list[list[dict[str, Any]]]:
    """What a block says besides its title and cases, such as `mandatory`, holds for each of its cases."""
    if len(header.get("blocks", [])) > _MAX_FILES:
        raise BadInputError(f"More than the limit of {_MAX_FILES} blocks.")
    blocks = []
    for written in [*header.get("blocks", []), {"title": "Cases", "cases": header.get("cases", [])}]:
        block = {**(_read_part(path.parent / written["file"]) if "file" in written else {}), **written}
        block.pop("file", None)
        cases, title = block.pop("cases", []), block.pop("title", "")
        blocks.append([merged({"block": title, **block}, case) for case in cases])
    return blocks


def _state(written: dict[str, Any], expander: Expander) -> dict[str, Any]:
    return {**written, "to": {value: expander.steps(steps) for value, steps in written.get("to", {}).items()}}


def _check_names(checklist: Checklist, path: Path) -> None:
    def insist(name: str, among: Any, what: str, place: str) -> None:
        if name not in among:
            raise BadInputError(f"{path}: {place}: {name} is not {what}.{did_you_mean(name, among)}")

    choices = {name: [LOGGED_ON, LOGGED_OFF, ANY] for name in checklist.gateways}
    choices |= {name: [*state.to, state.assumes, ANY] for name, state in checklist.states.items()}
    for name, use in checklist.gateways.items():
        for other in filter(None, (use.same_as, use.password_of)):
            insist(other, checklist.gateways, "a gateway", f"gateway {name}")
    for template in (*checklist.cancel.values(), *checklist.amend.values()):
        insist(template, checklist.templates, "a template", "cancel and amend")
    earlier: set[str] = set()
    for case in checklist.cases:
        place = f"case {case.id}"
        if case.id in earlier:
            raise BadInputError(f"{path}: {place} is given twice.")
        if case.continues:
            insist(case.continues, earlier, "an earlier case", place)
        earlier.add(case.id)
        for question in case.scope:
            insist(question, checklist.questions, "a question", place)
        for name, value in {**checklist.needs, **case.needs}.items():
            if name not in choices and value == LOGGED_OFF:
                continue  # a shared case may name a gateway that only another checklist has
            insist(name, choices, "a gateway or a state", place)
            insist(value, choices[name], f"a value of {name}", place)
        for step in case.steps:
            for name in step.sets:
                insist(name, choices, "a gateway or a state", place)
            for gateway in step.gateways:
                insist(gateway, checklist.gateways, "a gateway", place)
