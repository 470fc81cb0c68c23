"""The arguments of one staff action, as the simulator describes them."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Input, Static

from protocols.errors import CertdeskError
from tui.dialogs.prompts import Dialog
from tui.theme import MUTED, line
from tui.widgets.bars import Chip
from tui.widgets.text_box import TextBox


def in_words(name: str) -> str:
    return name.replace("_", " ").capitalize()


class Cycle(Widget, can_focus=True):
    """One of a few values, changed with the arrows or a click."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", show=False),
        Binding("right,space", "turn(1)", show=False),
    ]

    def __init__(self, values: Sequence[str], value: str) -> None:
        super().__init__()
        self._values, self.value = values, value if value in values else values[0]

    def render(self) -> Text:
        return line(("‹ ", MUTED), self.value.replace("_", " ") or "as usual", (" ›", MUTED))

    def action_turn(self, steps: int) -> None:
        self.value = self._values[(self._values.index(self.value) + steps) % len(self._values)]
        self.refresh()

    def on_click(self) -> None:
        self.action_turn(1)


class StaffForm(Dialog[None]):
    """It calls `act` itself, so that what was typed is still there if the simulator refuses."""

    DEFAULT_CSS = """
    StaffForm {
        Horizontal { height: 1; }
        Horizontal Static { width: 14; }
        Input, Cycle { width: 1fr; }
        Cycle { background: $panel; }
        Cycle:focus { background: $primary 30%; }
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", show=False),
        Binding("down", "app.focus_next", show=False),
        Binding("enter", "act", show=False, priority=True),
    ]

    def __init__(
        self,
        action: Mapping[str, Any],
        known: Mapping[str, str],
        act: Callable[[dict[str, str]], Awaitable[None]],
    ) -> None:
        """`known` has values for parameters by name, from the rows that are chosen."""
        super().__init__(in_words(action["name"]), action["help"])
        self._act, self._known = act, known
        self._fields = {each["name"]: self._field(each) for each in action["parameters"]}

    def _field(self, parameter: Mapping[str, Any]) -> Input | Cycle:
        name, choices, required = parameter["name"], parameter["choices"], parameter["required"]
        value = self._known.get(name, "") if required else ""
        if choices:
            extra = [value] if value not in choices and (value or not required) else []
            return Cycle([*extra, *choices], value)
        return TextBox(value, "" if required else "optional", password=name == "password")

    def body(self) -> ComposeResult:
        for name, field in self._fields.items():
            yield Horizontal(Static(line(in_words(name))), field)

    def on_mount(self) -> None:
        fields = self._fields
        if wanting := next((field for name, field in fields.items() if name not in self._known), None):
            wanting.focus()

    def chips(self) -> list[Chip]:
        choosing = any(isinstance(field, Cycle) for field in self._fields.values())
        moving = [Chip("↑↓", "Field", self.focus_next)] if len(self._fields) > 1 else []
        turning = [Chip("←→", "Choice", lambda: None)] if choosing else []
        doing = Chip("Enter", "Do it", lambda: self.call_next(self.action_act))
        return [doing, *super().chips()[1:], *moving, *turning]

    async def action_act(self) -> None:
        if not self.is_active:
            return
        try:
            await self._act({name: field.value.strip() for name, field in self._fields.items()})
        except CertdeskError as error:
            self.complain(str(error))
        else:
            self.action_cancel()
