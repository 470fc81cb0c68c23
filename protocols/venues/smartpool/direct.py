"""UTP-Direct, the binary protocol of SmartPool's order-entry and drop-copy connections."""

from pathlib import Path

from protocols.binary.codec import BinaryCodec
from protocols.dialect import Protocol, Reconnect
from protocols.venues.smartpool.rules import DirectRules
from protocols.venues.smartpool.session import DirectSession, DirectSettings

PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("direct.yaml"),
    codec=BinaryCodec,
    session=DirectSession,
    settings=DirectSettings,
    rules=DirectRules,
    reconnect=Reconnect(tries=3, seconds_apart=2.0),  # a failover takes a few seconds
)
