"""Drive the real app and write the pictures in this folder: python screenshots/make.py [SCENE...]

A scene is a public coroutine function in a module of screenshots/scenes/. It gets `shoot(user, name)`.
"""

import asyncio
import importlib
import inspect
import os
import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace"
FRAME_SECONDS = 2
TAKEN = defaultdict(list)


def scenes():
    for path in sorted((FOLDER / "scenes").glob("*.py")):
        module = importlib.import_module(f"screenshots.scenes.{path.stem}")
        for name, scene in inspect.getmembers(module, inspect.iscoroutinefunction):
            if scene.__module__ == module.__name__ and not name.startswith("_"):
                yield name, scene


async def shoot(user, name):
    """Shots under one name become the frames of an animation."""
    await user.pilot.pause(0.35)  # the panes redraw on a timer
    svg = user.app.export_screenshot(title="certdesk", simplify=True)
    # The picture must fetch nothing, so it uses fonts that the reader has.
    svg = re.sub(r"@font-face \{.*?\}|<!--.*?-->", "", svg, flags=re.DOTALL).replace(
        "Fira Code, monospace", FONTS
    )
    frames = TAKEN[name]
    frames.append(re.sub(r"\n\s+", "\n", re.sub(r"terminal-\d+-", f"f{len(frames)}-", svg)))
    (FOLDER / f"{name}.svg").write_text(animation(frames) if frames[1:] else frames[0], encoding="utf-8")
    print(f"screenshots/{name}.svg")


def animation(frames):
    """Each frame covers the one before it. A reader that runs no animation shows the last."""
    box, beats = re.search(r'viewBox="[^"]*"', frames[0])[0], len(frames) + 1
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" {box}>']
    for number, frame in enumerate(frames):
        reveal = f'values="0;1" keyTimes="0;{number / beats:.3f}" dur="{beats * FRAME_SECONDS}s"'
        animate = f'<animate attributeName="opacity" calcMode="discrete" repeatCount="indefinite" {reveal}/>'
        parts.append(f"<g>{animate if number else ''}{frame}</g>")
    return "\n".join([*parts, "</svg>"])


def main(wanted):
    sys.path.insert(0, str(FOLDER.parent))
    known = dict(scenes())
    if unknown := set(wanted) - set(known):
        sys.exit(f"There is no scene {min(unknown)}. There are: {', '.join(known)}.")
    for name in wanted or known:
        with tempfile.TemporaryDirectory() as home:
            os.environ["CERTDESK_HOME"] = home
            asyncio.run(known[name](shoot))


if __name__ == "__main__":
    main(sys.argv[1:])
