"""A line to type into."""

from typing import Any

from rich.highlighter import Highlighter
from rich.text import Text
from textual.widgets import Input

from protocols.util.text import visible


class _Harmless(Highlighter):
    """One mark for each character that a terminal would act on, so that the cursor keeps its place."""

    def highlight(self, text: Text) -> None:
        if not text.plain.isprintable():
            text.plain = "".join(each if visible(each) == each else "\ufffd" for each in text.plain)


class TextBox(Input):
    """Textual's Input shows its value as it is, and a value may come from the wire or from a file."""

    def __init__(self, value: str = "", placeholder: str = "", **options: Any) -> None:
        super().__init__(value, placeholder, _Harmless(), compact=True, **options)
