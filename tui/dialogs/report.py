"""Choosing a report's format and file."""

from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from checklists.reports import FILE_FORMATS, format_of
from protocols.errors import BadInputError
from tui.dialogs.prompts import Choices, Dialog
from tui.theme import MUTED, line
from tui.widgets.text_box import TextBox

_ABOUT = {
    "html": ("HTML", "One file, to send to the exchange or to print"),
    "md": ("Markdown", "For a ticket or a wiki"),
    "csv": ("CSV", "A row for each case, for a spreadsheet"),
    "json": ("JSON", "Everything, for scripts"),
    "junit": ("JUnit", "For a build server"),
    "pdf": ("PDF", "To sign and hand in"),
    "xlsx": ("Excel", "A workbook, to copy into the exchange's form"),
    "bundle": ("Bundle", "A zip to send: report, FIX log, capture and digests"),
}


class ReportDialog(Dialog[tuple[str, Path]]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
    ]

    def __init__(self, name: str, summary: str) -> None:
        super().__init__("Save the report", summary, accept="Save")
        self._formats = Choices(
            [line((f"{name:<10}", "bold"), (use, MUTED)) for name, use in _ABOUT.values()]
        )
        self._formats.can_focus = False
        self._file = TextBox(f"{name}.html", select_on_focus=False)
        self._to_replace: Path | None = None

    def body(self) -> ComposeResult:
        yield self._formats
        yield self._file

    @property
    def _file_name(self) -> str:
        """A file manager copies a path with quotes."""
        return self._file.value.strip("\"' ")

    def action_move(self, rows: int) -> None:
        self._formats.action_move(rows)

    def on_rows_chosen(self) -> None:
        name = self._file_name
        stem = name.rpartition(".")[0] if format_of(Path(name)) else name
        self._file.value = stem + FILE_FORMATS[list(_ABOUT)[self._formats.cursor]]

    def on_input_changed(self) -> None:
        if typed := format_of(Path(self._file_name)):
            self._formats.point_at(list(_ABOUT).index(typed))

    def answer(self) -> tuple[str, Path]:
        if not self._file_name:
            raise BadInputError("Name a file.")
        try:
            path = Path(self._file_name).expanduser().absolute()
            folder_exists, is_folder, taken = path.parent.is_dir(), path.is_dir(), path.is_file()
        except (OSError, RuntimeError, ValueError) as error:
            raise BadInputError(f"That name cannot be used: {error}") from None
        if not folder_exists:
            raise BadInputError(f"There is no folder {path.parent}.")
        if is_folder:
            raise BadInputError("That is a folder. Add a name for the file.")
        if taken and path != self._to_replace:
            self._to_replace = path
            raise BadInputError("That file exists. Enter again replaces it.")
        return format_of(path) or list(_ABOUT)[self._formats.cursor], path
