"""Burgundy's one gateway, which carries orders, quotes and every flow of events."""

from pathlib import Path

from protocols.dialect import Protocol, Reconnect
from protocols.venues.burgundy.codec import EmapiCodec
from protocols.venues.burgundy.rules import EmapiRules
from protocols.venues.burgundy.session import EmapiSession, EmapiSettings

PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("emapi.yaml"),
    codec=EmapiCodec,
    session=EmapiSession,
    settings=EmapiSettings,
    rules=EmapiRules,
    reconnect=Reconnect(tries=2, seconds_apart=3.0),
)
