"""A run as a capture."""

from typing import BinaryIO

from checklists.journal.store import Journal
from protocols.logs.export import PcapWriter


def export_pcap(journal: Journal, file: BinaryIO) -> None:
    feeds = {name for name, info in journal.header.gateways.items() if info.transport == "udp"}
    PcapWriter(file, journal.dialects, feeds).write(journal.events())
