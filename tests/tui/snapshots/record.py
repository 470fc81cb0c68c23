"""Take one walk at each size, and write its pictures into the current folder. The tests run this."""

import os
import sys
from pathlib import Path

from tests.tui.snapshots import world

SIZES = ((80, 24), (160, 48))


def main(name):
    world.fix()
    from tests.tui.snapshots import walks
    from tests.tui.snapshots.keyboard import User

    for size in SIZES:
        label, user = "{}x{}".format(*size), User(size)
        os.environ["CERTDESK_HOME"] = f"home-{label}"
        try:
            world.run(getattr(walks, name)(user))
        finally:
            for scene, picture in user.pictures.items():
                Path(f"{scene}.{label}.txt").write_text(picture.snapshot(), encoding="utf-8")
                Path(f"{scene}.{label}.svg").write_text(picture.svg, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
