"""`certdesk profile` and `certdesk agenda`: the paperwork before the call."""

import argparse
import sys
from pathlib import Path

from checklists.cases.scope import in_scope
from checklists.catalog import load_checklist
from checklists.paths import profiles_folder
from checklists.preflight.agenda import agenda
from checklists.profile.form import ProfileForm, new_profile_path
from checklists.profile.model import stored_profiles
from checklists.profile.quickfix_cfg import fix_gateways, import_session, read_sessions
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.arguments import checklist_and_profile
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "profile",
        description="Print a profile with every key explained. With no checklist, list the stored ones.",
    )
    parser.add_argument("checklist", nargs="?", metavar="CHECKLIST")
    parser.add_argument("--save", metavar="NAME", help="store it under this name, in place of printing it")
    parser.add_argument("--import", dest="source", type=Path, metavar="FILE", help="a QuickFIX settings file")
    parser.add_argument(
        "--session",
        action="append",
        default=[],
        metavar="GATEWAY=N",
        help="the file's Nth initiator session is this gateway; needed if it has several",
    )
    parser.set_defaults(handler=write_profile)
    parser = commands.add_parser("agenda")
    parser.add_argument("checklist", nargs="?", metavar="CHECKLIST", help="by default the profile's")
    parser.add_argument("--profile", metavar="P", help="gives the scope, the instruments and the firm's ids")
    parser.set_defaults(handler=print_agenda)


def write_profile(arguments: argparse.Namespace) -> int:
    if arguments.session and not arguments.source:
        raise BadInputError("--session picks from a QuickFIX settings file. Name that with --import.")
    if not arguments.checklist:
        if arguments.save or arguments.source:
            raise BadInputError("Name the checklist that the profile is for. See certdesk list.")
        for path in stored_profiles():
            print(visible(path.stem))
        print(f"Profiles are kept in {profiles_folder()}", file=sys.stderr)
        return 0
    form, remarks = ProfileForm(load_checklist(arguments.checklist)), []
    if arguments.source:
        gateways, sessions = fix_gateways(form.checklist), read_sessions(arguments.source)
        numbered = {str(number): session for number, session in enumerate(sessions, 1)}
        for choice in arguments.session or [f"{gateways[0]}=1" if len(sessions) == 1 else ""]:
            gateway, _, number = choice.partition("=")
            if gateway not in gateways or number not in numbered:
                listed = "; ".join(f"{number}: {session}" for number, session in numbered.items())
                raise BadInputError(
                    f"Say which session is which gateway ({', '.join(gateways)}), as in "
                    f"--session {gateways[0]}=1. The file has {listed}."
                )
            remarks += import_session(form, gateway, numbered[number])
        wrong = {place: words for place, words in form.problems().items() if form.texts.get(place)}
        remarks += [f"{'.'.join(place)}: {words}" for place, words in wrong.items()]
    if arguments.save is not None:
        form.save(path := new_profile_path(arguments.save))
        remarks.append(f"Saved {path}")
    else:
        print(form.text(), end="")
    for remark in dict.fromkeys(remarks):
        print(visible(remark), file=sys.stderr)
    return 0


def print_agenda(arguments: argparse.Namespace) -> int:
    if not (arguments.checklist or arguments.profile):
        raise BadInputError("Name a checklist, or give --profile.")
    checklist, profile = checklist_and_profile(arguments)
    print(agenda(checklist, profile, in_scope(checklist, profile.scope if profile else {})), end="")
    return 0
