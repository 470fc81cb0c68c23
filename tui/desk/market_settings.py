"""Changing the instrument, a price or another value of the profile while the run goes on."""

from decimal import Decimal

from rich.text import Text

from checklists.runner.desk import Desk
from checklists.runner.stale_price import StalePrice
from protocols.errors import BadInputError
from protocols.message import to_decimal, to_text
from tui.actions import Action
from tui.desk.run_screen import RunScreen
from tui.dialogs.fields import Field, FieldsDialog
from tui.dialogs.prompts import Pick
from tui.theme import OUT, WARN, line
from tui.widgets.bars import Line
from tui.widgets.event_text import setting_name
from tui.widgets.traffic import Traffic


class SettingsDialog(FieldsDialog[bool]):
    def answer(self) -> bool:
        if not any(field.changed for field in self.fields):
            raise BadInputError("Nothing is changed yet. Type a new value, or press Esc to go back.")
        return True


class StalePriceOffer(Line):
    """It takes a line only while the market has left a reference price."""

    def __init__(self, desk: Desk, traffic: Traffic) -> None:
        super().__init__(self._offer, id="stale-price")
        self._desk, self._traffic, self.display = desk, traffic, False
        self._stale: StalePrice | None = None

    def _offer(self, width: int) -> Text:
        # In a flood it changes only with the panes, or it would come and go with each key and shift them.
        stale = self._stale = self._stale if self._traffic.rested else self._desk.stale_price()
        if self.display != bool(stale):
            self.display = bool(stale)
        if stale is None:
            return Text()
        button = line((" R ", f"bold {OUT}"), f"Use {to_text(stale.suggested)}")
        words = line((f" ! {stale.text}", WARN))
        words.truncate(max(1, width - button.cell_len - 1), overflow="ellipsis")
        return line(words, " ", button)

    async def on_click(self) -> None:
        await self.run_action("screen.press('R')")


class MarketSettings:
    def __init__(self, screen: RunScreen, desk: Desk) -> None:
        self._screen, self._desk, self._settings = screen, desk, desk.settings

    def actions(self, group: str) -> list[Action]:
        return [
            Action(
                "Change a value",
                self._change,
                "V",
                "The instrument, reference price, size or another value of the profile. No logout is needed.",
                group,
            ),
            Action(
                "Use the market's price",
                self._follow_market,
                "R",
                "Make the offered price the reference price. In the Book pane, the price there.",
                group,
                available=lambda: self._book_price() or self._desk.stale_price(),
                bar="keys",
                label=lambda: "Set reference" if self._book_price() else "",
            ),
        ]

    async def _change(self) -> None:
        case = self._screen.chosen_case_id()
        listed = sorted(self._settings.listed(case), key=lambda each: not each.per_case)
        fields = [Field(setting_name(each.path), each.help, each.value, each.value) for each in listed]
        prompt, problem = "The session stays up, and the run records each change.", ""
        while await self._screen.ask(SettingsDialog("Change a value", prompt, "Apply", fields, problem)):
            edited = [(each, field) for each, field in zip(listed, fields, strict=True) if field.changed]
            if (
                reach := await self._ask_reach(case if all(each.per_case for each, _ in edited) else "")
            ) is None:
                continue
            try:
                for setting, field in edited:
                    self._settings.set(setting.path, field.value, case=reach[0], save=reach[1])
                    field.was = field.value.strip()
            except BadInputError as error:
                problem = str(error)
            else:
                self._say_what_follows()
                return

    async def _ask_reach(self, case: str) -> tuple[str, bool] | None:
        """The one case that the change is for, if any, and whether to save it."""
        options, path = {"From here on": ("", False)}, self._desk.profile.path
        if case:
            options[f"For {case} only"] = (case, False)
        if path:
            options[f"From here on, and save it in {path.name}"] = ("", True)
        place = (
            await self._screen.ask(Pick("For how long?", [*map(line, options)])) if len(options) > 1 else 0
        )
        return None if place is None else list(options.values())[place]

    def _say_what_follows(self) -> None:
        attempt = self._desk.attempt
        begun = attempt and not attempt.finished and attempt.judge.namespace.refs
        self._screen.traffic.follow()
        self._screen.tell(
            "Changed. Orders already sent stay as they are; t starts the case afresh."
            if begun
            else "Changed."
        )

    def _book_price(self) -> Decimal | None:
        book = self._screen.traffic.book
        return book.price if book.has_focus else None

    def _follow_market(self) -> None:
        if price := self._book_price():
            instrument = self._screen.traffic.book.instrument
            path, price = self._reference_for(instrument, price)
            reason = "Taken from the public book."
        elif stale := self._desk.stale_price():
            instrument, path, price, reason = stale.instrument, stale.path, stale.suggested, stale.text
        else:
            return
        self._settings.set(path, to_text(price), reason=reason)
        self._screen.tell(f"The reference price of {instrument} is now {to_text(price)}.")

    def _reference_for(self, instrument: str, price: Decimal) -> tuple[str, Decimal]:
        """The setting for this instrument's reference price, and the nearest price that is on its tick."""
        for name, values in self._desk.profile.instruments.items():
            if to_text(values.get("id")) == instrument:
                tick = to_decimal(values.get("tick"))
                return f"instruments.{name}.reference", round(price / tick) * tick if tick else price
        raise BadInputError(f"The profile does not trade {instrument}. V changes the instrument.")
