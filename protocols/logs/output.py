"""Messages from a file, printed for people or as JSON lines."""

import json
from binascii import b2a_base64
from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime
from functools import lru_cache

from pydantic_core import to_json

from protocols.dictionary.dictionary import Dictionary
from protocols.events import Event
from protocols.logs.reader import FoundSession
from protocols.message import Fields, Message, jsonable, to_text
from protocols.util.text import visible


@lru_cache(maxsize=16)
def _second(whole: int) -> str:
    return f"{datetime.fromtimestamp(whole, UTC):%Y-%m-%dT%H:%M:%S}"


def moment(time: float) -> str:
    micros = round(time * 1e6)
    return f"{_second(micros // 1_000_000)}.{str(micros % 1_000_000).zfill(6)}Z" if time else ""


def _spelt(spelling: Callable[[str], str], fields: Fields) -> Mapping[str, object]:
    return {
        spelling(key): [_spelt(spelling, entry) for entry in value] if type(value) is list else value
        for key, value in fields.items()
    }


def shown(
    form: Callable[[FoundSession, Event, Message], str], batch: list[tuple[FoundSession, Event]]
) -> list[str]:
    return [form(session, event, event.message) for session, event in batch if event.message]


def json_line(session: FoundSession, event: Event, message: Message) -> str:
    return json_text(
        {
            "gateway": event.gateway or None,
            "direction": event.direction,
            **json_content(session.gateway.dialect.dictionary, message),
            "raw": b2a_base64(message.raw, newline=False),
            "time": moment(event.time) or None,
            "session": session.name,
            "protocol": session.gateway.protocol,
            "problem": message.problem,
        }
    )


def json_content(dictionary: Dictionary, message: Message) -> dict[str, object]:
    fields = _spelt(dictionary.spelling, message.fields) if dictionary.is_fix else jsonable(message.fields)
    return {"type": message.type, "name": dictionary.message_name(message), "fields": fields}


def json_text(data: Mapping[str, object]) -> str:
    # pydantic's writer is several times faster, but leaves marks unescaped that a terminal would act on.
    text = to_json(data).decode()
    return text if text.isascii() else json.dumps(json.loads(text), separators=(",", ":"))


def brief_text(session: FoundSession, event: Event, message: Message) -> str:
    time, arrow = moment(event.time)[:23].replace("T", " "), "→" if event.direction == "out" else "←"
    dictionary = session.gateway.dialect.dictionary
    summary, name = dictionary.summary(message), dictionary.message_name(message)
    words = (time, event.gateway, session.name, arrow, f"{name} ({message.type})")
    flag = "(!) " if message.problem else ""
    return visible(f"{' '.join(filter(None, words))}  {flag}{summary}".rstrip())


def full_text(session: FoundSession, event: Event, message: Message) -> str:
    lines = list(_field_lines(session.gateway.dialect.dictionary, message.fields, "    "))
    return "\n".join(
        [brief_text(session, event, message), *(lines or [f"    {message.raw[:64].hex(' ')}"]), ""]
    )


def _field_lines(dictionary: Dictionary, fields: Fields, indent: str) -> Iterator[str]:
    for name, value in fields.items():
        spec, spelt = dictionary.described(name), dictionary.spelling(name)
        label = f"{indent}{spec.tag:>5} {spelt}" if spec.tag else f"{indent}{spelt:>5}"
        if isinstance(value, list):
            yield f"{label:<34} {len(value)}"
            for entry in value:
                yield from _field_lines(dictionary, entry, indent + "  ")
        else:
            yield visible(f"{label:<34} {to_text(value)}  {spec.meaning(value)}".rstrip())
