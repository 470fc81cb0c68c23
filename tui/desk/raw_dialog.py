"""A raw message, pasted or typed."""

import re
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static, TextArea

from checklists.composer.manual_send import faults, framed
from checklists.composer.raw_input import SHOWN_SOH, as_text, read_pasted
from protocols.dialect import Dialect
from protocols.errors import BadInputError, CertdeskError
from protocols.message import UNKNOWN, UNREADABLE, Message
from tui.dialogs.prompts import Dialog
from tui.theme import BAD, MUTED, OUT, WARN, line
from tui.widgets.bars import Chip


class Pasted(NamedTuple):
    gateway: str
    raw: bytes
    messages: list[Message]
    """Without framing."""
    as_it_is: bool = False


def _read(dialect: Dialect, raw: bytes) -> list[Message]:
    """A message whose frame is wrong or left off may still have fields that can be read."""
    messages = [each for each in framed(dialect, raw) if dialect.dictionary.role(each) != "framing"]
    if messages and messages[0].name != UNREADABLE:
        return messages
    bare = dialect.codec.decode(b"\x01" + raw if raw.startswith(b"35=") else raw)
    if bare.name in (UNKNOWN, UNREADABLE) or bare.problem:
        return messages or [bare]
    bare.fields.pop("", None)
    bare.problem = "its frame is missing or wrong, which the form mends"
    return [dialect.codec.masked(bare)]


class RawDialog(Dialog[Pasted]):
    """`dialects` has the gateways, the likeliest first."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+r", "as_it_is", show=False, priority=True)]
    CSS = """
    RawDialog .dialog { width: 110; }
    RawDialog TextArea, RawDialog TextArea:focus { height: 8; background: $panel; }
    RawDialog #reading { height: 3; margin-top: 1; }
    """

    def __init__(self, dialects: Mapping[str, Dialect], text: str = "", problem: str = "") -> None:
        prompt = "Paste FIX with SOH, | or ^A between the fields, or any message as hex."
        super().__init__("A raw message", prompt, "Open in the form")
        self._dialects, self._reading = dialects, Static(id="reading")
        self._refusal = problem
        self._area = TextArea(self._harmless(text), compact=True, highlight_cursor_line=False)

    @property
    def text(self) -> str:
        return self._area.text

    def body(self) -> ComposeResult:
        yield self._area
        yield self._reading

    def chips(self) -> list[Chip]:
        return [*super().chips(), Chip("^r", "Send it as it is", self.action_as_it_is)]

    def _pasted(self, text: str) -> Pasted:
        raw = read_pasted(text)
        readings = [Pasted(name, raw, _read(dialect, raw)) for name, dialect in self._dialects.items()]
        return min(readings, key=lambda each: each.messages[0].name in (UNKNOWN, UNREADABLE))

    def _harmless(self, text: str) -> str:
        """No control character reaches the terminal, and no password stays on the screen."""
        text = re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda found: SHOWN_SOH * (found[0] == "\x01"), text)
        try:
            gateway, raw, *_ = self._pasted(text)
        except BadInputError:
            return text
        dialect = self._dialects[gateway]
        masked = b"".join(message.raw for message in framed(dialect, raw))
        return text if masked == raw else as_text(dialect, masked)

    def on_mount(self) -> None:
        self.complain(self._refusal)
        self.on_text_area_changed()

    def on_text_area_changed(self) -> None:
        if (text := self._harmless(self._area.text)) != self._area.text:
            self._area.text = text
            self._area.move_cursor(self._area.document.end)
        try:
            gateway, raw, (first, *more), _ = self._pasted(text)
        except BadInputError as error:
            self._reading.update(line((f"✗ {error}" if text.strip() else "", BAD)))
            return
        dialect = self._dialects[gateway]
        self._reading.update(
            line(
                (f"{first.name} ", f"bold {OUT}"),
                (f"to {gateway}, {len(raw):,} bytes{f', and {len(more)} more' if more else ''}. ", MUTED),
                (" ".join(faults(dialect, first)), WARN)
                if faults(dialect, first)
                else dialect.dictionary.summary(first),
            )
        )

    def action_as_it_is(self) -> None:
        try:
            self.dismiss(self._pasted(self._area.text)._replace(as_it_is=True))
        except CertdeskError as error:
            self.complain(str(error))

    def answer(self) -> Pasted:
        pasted = self._pasted(self._area.text)
        if len(pasted.messages) > 1:
            raise BadInputError(f"The form takes one message, and here are {len(pasted.messages)}.")
        if pasted.messages[0].name in (UNKNOWN, UNREADABLE):
            raise BadInputError("No gateway's dictionary has this message. ^r sends it as it is.")
        return pasted
