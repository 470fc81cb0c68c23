"""The manual's links lead somewhere, and its commands are ones that certdesk takes."""

import re
import shlex
from pathlib import Path

import pytest

from tui.cli.dispatch import build_parser

ROOT = Path(__file__).parent.parent
each_page = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))], ids=lambda p: p.name
)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}


@each_page
def test_links(page):
    prose = re.sub(r"`[^`\n]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


@each_page
def test_commands(page):
    parser = build_parser()
    for command in re.findall(
        r"(?:^|`)certdesk ([a-z]+ [^`\n#>|\[]*--[^`\n#>|\[]*)", page.read_text("utf-8"), re.M
    ):
        words = shlex.split(command)
        flags = {word for word in words if word.startswith("--")}
        known = parser._subparsers._group_actions[0].choices[words[0]]._option_string_actions
        assert flags <= set(known), command
