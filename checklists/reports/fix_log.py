"""A run as a plain FIX log."""

from typing import BinaryIO

from checklists.journal.store import Journal
from protocols.dialect import is_fix


def fix_gateways(journal: Journal) -> list[str]:
    return [name for name, info in journal.header.gateways.items() if is_fix(info.protocol)]


def export_log(journal: Journal, file: BinaryIO) -> None:
    """The messages of the FIX gateways, both ways, one to a line as they crossed the wire."""
    gateways = fix_gateways(journal)
    file.writelines(
        one.message.raw + b"\n" for one in journal.events() if one.message and one.gateway in gateways
    )
