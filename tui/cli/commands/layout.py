"""certdesk layout: write a message's layout out, or correct it from the venue's table."""

import argparse
import sys
from pathlib import Path

from checklists.cases.model import Checklist
from checklists.profile.model import Profile
from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.layouts.correction import corrected
from protocols.layouts.present import layout_override, layout_table, override_text
from protocols.util.config_files import decoded, write_whole
from protocols.util.tables import MAX_TABLE_BYTES, Sheet, csv_text, read_sheets, text_sheets, write_workbook
from protocols.util.text import did_you_mean, visible
from tui.cli.arguments import add_checklist, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.output import is_terminal

_FORMATS = {".csv": "csv", ".xlsx": "xlsx"}


def register(commands: Commands) -> None:
    description = (
        "Write a message's layout as an override or a table. With --from, read the table that the venue's "
        "specification prints, show what it changes, and make the override."
    )
    parser = commands.add_parser("layout", description=description)
    add_checklist(parser)
    parser.add_argument("message", metavar="MESSAGE", help="its name or type, such as NewOrderSingle or D")
    parser.add_argument("--gateway", metavar="G", help="by default the first that has the message")
    parser.add_argument("--profile", metavar="P", help="a profile, for its dictionary and overrides")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--from", dest="table", metavar="FILE", help="CSV or XLSX; - to paste it")
    source.add_argument(
        "--format", choices=["override", "csv", "xlsx"], help="by default from the output's name, or override"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="by default standard output")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    checklist, profile = checklist_and_profile(arguments)
    gateway, output = _gateway(checklist, profile, arguments.gateway, arguments.message), arguments.output
    protocol, overrides = checklist.gateways[gateway].protocol, _overrides(profile, gateway)
    dialect = load_dialect(protocol, overrides)
    spec = dialect.dictionary.message(arguments.message)
    form = arguments.format or _FORMATS.get(output.suffix.lower() if output else "", "override")
    if output and output.exists():
        raise BadInputError(f"{output} exists. Give another name: a profile can list several overrides.")
    if arguments.table:
        text, changes, remarks = corrected(protocol, overrides, spec.name, _sheets(arguments.table))
        preview = [f"{dialect.dictionary.title}, {spec.name}:", *(changes or ["Nothing moves."]), *remarks]
        print("\n".join(map(visible, preview)), file=sys.stderr)
    elif form == "xlsx":
        if not output:
            raise BadInputError("--format xlsx needs --output.")
        write_workbook(output, spec.name, layout_table(dialect, spec))
        print(visible(f"Wrote {output}."))
        return 0
    else:
        text = (
            csv_text(layout_table(dialect, spec))
            if form == "csv"
            else override_text(layout_override(dialect, spec))
        )
    if not output:
        print(text, end="")
        return 0
    write_whole(output, text)
    advice = f" Name it in overrides, under [gateways.{gateway}] in your profile."
    print(visible(f"Wrote {output}.{advice if arguments.table or form == 'override' else ''}"))
    return 0


def _overrides(profile: Profile | None, gateway: str) -> dict[str, dict[str, object]]:
    return profile.overrides(gateway) if profile and gateway in profile.gateways else {}


def _gateway(checklist: Checklist, profile: Profile | None, named: str | None, message: str) -> str:
    if named and named not in checklist.gateways:
        mend = did_you_mean(named, checklist.gateways) or f" It has: {', '.join(checklist.gateways)}."
        raise BadInputError(f"{checklist.id} has no gateway {named}.{mend}")
    for name, use in () if named else checklist.gateways.items():
        dictionary = load_dialect(use.protocol, _overrides(profile, name)).dictionary
        if message in dictionary.messages or message in dictionary.by_type:
            return name
    return named or next(iter(checklist.gateways))


def _sheets(name: str) -> list[Sheet]:
    if name != "-":
        return read_sheets(Path(name))
    if is_terminal(sys.stdin):
        print(
            "Paste the table with its headings, then press Ctrl+D (Ctrl+Z and Enter on Windows).",
            file=sys.stderr,
        )
    return text_sheets(decoded(sys.stdin.buffer.read(MAX_TABLE_BYTES), Path("the table")), "the pasted table")
