"""Burgundy's one gateway, which carries orders, quotes and every flow of events."""

from pathlib import Path

from protocols.burgundy.codec import EmapiCodec
from protocols.burgundy.rules import EmapiRules
from protocols.burgundy.session import EmapiSession, EmapiSettings
from protocols.dialect import Protocol, Reconnect

PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("emapi.yaml"),
    codec=EmapiCodec,
    session=EmapiSession,
    settings=EmapiSettings,
    rules=EmapiRules,
    reconnect=Reconnect(tries=2, seconds_apart=3.0),
)
