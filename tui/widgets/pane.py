"""A bordered container whose titles change without its contents being drawn again."""

from typing import Any, Self

from rich.text import Text
from textual.containers import Vertical
from textual.geometry import Region

from tui.theme import retitle


class Pane(Vertical):
    DEFAULT_CLASSES = "pane"
    _retitling = False

    def retitle(self, title: Text, subtitle: Text) -> None:
        self._retitling = True
        retitle(self, title, subtitle)
        self._retitling = False

    def refresh(self, *regions: Region, **options: Any) -> Self:
        if self._retitling and self.outer_size:
            (width, height), (left, top) = self.outer_size, self.content_offset
            regions = Region(-left, -top, width, 1), Region(-left, height - 1 - top, width, 1)
        return super().refresh(*regions, **options)
