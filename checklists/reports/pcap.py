"""A run as a capture."""

from typing import BinaryIO

from checklists.journal.store import Journal


def export_pcap(journal: Journal, file: BinaryIO) -> None:
    from protocols.logs.export import PcapWriter  # dpkt is slow to import, and a report rarely needs it

    feeds = {name for name, info in journal.header.gateways.items() if info.transport == "udp"}
    PcapWriter(file, journal.dialects, feeds).write(journal.events())
