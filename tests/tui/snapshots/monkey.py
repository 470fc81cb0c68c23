"""Random keys, bursts, pastes, clicks and resizes, from a seed, in the snapshots' fixed world.

    python -m tests.tui.snapshots.monkey PLACE SEED INPUTS

It writes into the current folder, and prints the screens and dialogs that it reached. Any error fails it.
"""

import asyncio
import faulthandler
import itertools
import os
import random
import secrets
import socket
import string
import sys
from collections import Counter
from contextlib import asynccontextmanager

from tests.tui.snapshots import world

# A slash goes only where no file's name is being typed, so that nothing is written outside the folder.
_KEYS = [
    *(key for key in string.ascii_letters + string.digits if key != "q"),
    *["enter"] * 22,
    *["escape"] * 9,
    *["down"] * 6,
    *["tab", "up", "y", "m", "g", "e"] * 3,
    *["left", "right", "home", "end", "pageup", "pagedown", "shift+tab", "backspace", "delete", "space"],
    *["colon", "question_mark", "number_sign", "equals_sign", "minus", "dollar_sign"],
    *(f"ctrl+{letter}" for letter in "pfnrldostu"),
]
_PASTES = [
    "",
    "0",
    "-1",
    "99.5",
    "1e999",
    "[bold]x[/b",
    "\x1b[2J",
    "é日本",
    "35=D|11=A|",
    "$nothing",
    "9" * 500,
]
_SIZES = [(80, 24), (80, 24), (160, 48), (110, 30), (40, 10), (12, 4), (1, 1), (200, 5)]
_PAUSES = [0, 0, 0.001, 0.02, 0.02, 0.12, 0.3]
_HUNG_SECONDS = 200

PLACES = {
    "start": (),
    "desk": ("open", "lse-fix"),
    "feed": ("open", "euronext-warrants"),
    "standard": ("open", "fix44"),
    "explore": ("explore", "lse-native"),
    "real": ("open", "--profile", "uat"),
    "drill": ("drills", "suspended-user"),
    "watch": ("watch", "lse-fix"),
    "host": ("host", "fix44"),
}


def _loopback_only(host, *arguments, look_up=socket.getaddrinfo, **options):
    if host not in ("127.0.0.1", "localhost"):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
    return look_up("127.0.0.1", *arguments, **options)


class Monkey:
    def __init__(self, seed):
        self.chance, self.reached, self.inputs = random.Random(seed), Counter(), 0

    def _post(self, app, event):
        self.inputs += 1
        app.post_message(event)

    def act(self, app):
        from textual import events
        from textual.geometry import Size

        chance = self.chance
        kind = chance.choices(["key", "burst", "paste", "click", "wheel", "resize"], [60, 10, 4, 14, 2, 3])[0]
        x, y = (chance.randrange(max(1, length)) for length in app.size)
        mouse = (None, x, y, 0, 0, 1, False, False, False)
        if kind in ("key", "burst"):
            keys = chance.choices(_KEYS, k=1 if kind == "key" else chance.randint(2, 8))
            filtering = hasattr(app.screen, "traffic") and not app.type_ahead.busy and chance.random() < 0.02
            for key in ["slash"] * filtering + keys + keys[-1:] * chance.choice([0, 0, 0, 2]):
                self._post(app, events.Key(key, " " if key == "space" else None))
        elif kind == "paste":
            self._post(app, events.Paste(chance.choice(_PASTES).replace("/", "")))
        elif kind == "click":
            for _ in range(chance.choice([1, 1, 2])):
                self._post(app, events.MouseDown(*mouse))
                app.post_message(events.MouseUp(*mouse))
        elif kind == "wheel":
            self._post(app, chance.choice([events.MouseScrollDown, events.MouseScrollUp])(*mouse))
        else:
            size = Size(*chance.choice(_SIZES))
            self._post(app, events.Resize(size, size))

    async def sit(self, arguments, until):
        """One sitting. It is short, so that most of the inputs go to the screen that it starts on."""
        from tests.tui.snapshots.product import app_for

        app, until = app_for(*arguments), min(until, self.inputs + 250)
        async with app.run_test(size=(80, 24), notifications=True):
            while self.inputs < until and app.return_code is None and not app.errors:
                self.act(app)
                await asyncio.sleep(self.chance.choice(_PAUSES))
                self.reached.update(type(screen).__name__ for screen in app.screen_stack[1:][-1:])
            await asyncio.sleep(1)
        if app.errors:
            raise app.errors[0]


@asynccontextmanager
async def _surroundings():
    from tests.tui.snapshots.product import local_relay, store_profile, venue

    async with venue("lse.fix") as data:
        del data["simulator"]
        store_profile("uat", "lse-fix", data)
        with local_relay():
            yield


def main(place, seed, inputs):
    world.fix()
    # Two runs may begin in one second of the fixed clock, and need different names.
    serial = itertools.count()
    secrets.token_hex = lambda size: f"{next(serial):0{2 * size}x}"
    socket.getaddrinfo = _loopback_only
    os.environ |= {"CERTDESK_HOME": "home", "PYTHON_KEYRING_BACKEND": "keyring.backends.fail.Keyring"}
    monkey = Monkey(f"{place} {seed}")

    async def sittings():
        async with _surroundings():
            while monkey.inputs < inputs:
                faulthandler.dump_traceback_later(_HUNG_SECONDS, exit=True)
                await monkey.sit(PLACES[place], inputs)

    world.run(sittings())
    print(monkey.inputs, *sorted(monkey.reached))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
