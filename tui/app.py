"""The app: its themes, its first screen, and what it does about an error in a screen."""

import sys
import time
from collections import deque

from rich.console import Console, RenderableType
from textual import events
from textual.app import App
from textual.messages import CloseMessages

from protocols.errors import CertdeskError
from tui.errors import ErrorScreen, error_log, log_error, where_it_failed
from tui.garbage import collect_seldom
from tui.preferences import preferred_theme
from tui.screen import ActionScreen
from tui.shell import Opener, Shell
from tui.start.screen import StartScreen
from tui.terminal import TerminalDriver, ending_on_signals
from tui.theme import DARK, LIGHT, terminal_colours

_MOST_REBUILDS, _WITHIN_SECONDS = 3, 5.0


class Certdesk(Shell):
    """Starts on what `first` opens, or else on the start screen."""

    TITLE = "certdesk"
    CSS_PATH = "certdesk.tcss"

    def __init__(self, first: Opener | None = None) -> None:
        super().__init__(StartScreen, TerminalDriver)
        collect_seldom()
        self._first = first
        self.failure: CertdeskError | None = None
        """Why `first` could not be opened."""
        self.errors: deque[BaseException] = deque(maxlen=20)
        """The latest errors in screens."""
        self._exit_status: int | None = None
        # At exit Textual would print each error with its variables, which may hold a password.
        self.error_console = Console(quiet=True)
        self._rebuilt_at: list[float] = []
        self._recovering = False
        self.animation_level = "none"
        # Without their watchers, which would parse every stylesheet once more.
        self.set_reactive(App.ansi_theme_dark, terminal_colours(DARK))
        self.set_reactive(App.ansi_theme_light, terminal_colours(LIGHT))
        for theme in (DARK, LIGHT):
            self.register_theme(theme)
        self.theme = preferred_theme().name

    def get_theme_variable_defaults(self) -> dict[str, str]:
        return DARK.variables

    def refresh_css(self, animate: bool = True) -> None:
        if self.screen_stack:
            super().refresh_css(animate)
        else:  # the first screen parses the stylesheets anyway
            self.stylesheet.set_variables(self.get_css_variables())

    async def on_mount(self) -> None:
        try:
            await self.show(self._first)
        except CertdeskError as error:
            self.failure = error
            self.exit()

    async def on_event(self, event: events.Event) -> None:
        try:
            await super().on_event(event)
        except Exception as error:  # it would end the app's own message loop
            self.report_error(error)

    # Textual has no hook for an error in a widget, timer or worker. While it handles one, it calls `panic` if
    # the error can draw itself. Otherwise it calls `bell`, and then sends the app CloseMessages.

    def panic(self, *renderables: RenderableType) -> None:
        if error := sys.exception():
            self.report_error(error)
        else:  # the keyboard can no longer be read
            self.exit(return_code=1)

    def bell(self) -> None:
        if error := sys.exception():
            self.report_error(error)
        else:
            super().bell()

    def on_close_messages(self, message: CloseMessages) -> None:
        message.prevent_default()

    def exit(self, result: None = None, return_code: int = 0, message: RenderableType | None = None) -> None:
        self._exit_status = return_code
        super().exit(result, return_code, message)

    @property
    def return_code(self) -> int | None:
        """None until the app exits. Textual's own is 1 from the first error on."""
        return self._exit_status if self.is_running or self._exit_status is not None else super().return_code

    def report_error(self, error: BaseException) -> None:
        """Store the error, tell the tester, and build the screen again. The sessions are not touched."""
        self.errors.append(error)
        log_error(error)
        now = time.monotonic()
        self._rebuilt_at = [each for each in self._rebuilt_at if now - each < _WITHIN_SECONDS]
        if len(self.screen_stack) < 2 or len(self._rebuilt_at) > 2 * _MOST_REBUILDS:
            self.exit(return_code=1)
        elif not self._recovering:
            self._recovering = True
            self._rebuilt_at.append(now)
            self.run_worker(self._recover(error), group="recovery")

    async def _recover(self, error: BaseException) -> None:
        failed = self.screen_stack[1]
        if isinstance(failed, ActionScreen):
            failed.note_error(error)
        gave_up = len(self._rebuilt_at) > _MOST_REBUILDS
        self._recovering = False  # an error from here on may be the new screen's
        await self.rebuild(ErrorScreen if gave_up else None)
        self.clear_notifications()
        if not gave_up:
            words = f"The screen failed with {type(error).__name__}, and was rebuilt. No session was touched."
            self.notify(
                f"{words} The details are in {error_log()}.", severity="error", timeout=15, markup=False
            )

    async def action_quit(self) -> None:
        if screen := next((each for each in self.screen_stack if isinstance(each, ActionScreen)), None):
            screen.perform(screen.quit)
        else:
            self.exit()

    def action_help_quit(self) -> None:
        """Ctrl+C quits, as it does elsewhere in a terminal."""
        self.call_next(self.action_quit)


def run_app(first: Opener | None = None) -> int:
    app = Certdesk(first)
    with ending_on_signals(app):
        app.run()
    if app.failure:
        raise app.failure
    if app.errors and app.return_code == 1:
        advice = "Any run is kept. Reopen it with: certdesk open --run last"
        print(f"{where_it_failed(app.errors[-1])}\n{advice}", file=sys.stderr)
    return app.return_code or 0
