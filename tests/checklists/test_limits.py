"""A stranger's checklist can neither run for long nor reach past its own run."""

import pytest

from checklists.catalog import load_checklist
from checklists.judge.field_match import _quick_pattern
from protocols.errors import BadInputError
from tests.support.runs import rehearsal
from tests.support.virtual import virtual

HEAD = "id: mine\ntitle: Mine\nsimulator: lse.fix\ngateways: {trading: {protocol: lse.fix}}\n"
CASE = "cases: [{id: A, title: A, steps: [{%s}]}]\n"
PLAIN = CASE % "do: Wait., wait: 1"

ENDLESS = [
    "9 ** 999999",
    "(9 ** 99) ** 99",
    "1 << 9999",
    "int(1e99 ** 99)",
    "round(5, -999999999)",
    "[[0] * 99999] * 99999",
    "[len('a' * 99999) for n in range(9999)]",
    "f'{1:>9999999999}'",
    "fan20",
]
FORBIDDEN = [
    "'a'.ljust(9999999999)",
    "'%9999999999d' % 1",
    "sum([[1]], [])",
    "open('profile.toml')",
    "__import__('os')",
    "now.func",
    "''.__class__",
    "f'{now():{now}}'.format(1)",
    "blotter.rules",
    "blotter.orders.add(1)",
    "gateways.clear()",
    "gateways.trading.password",
    "(lambda: 1)()",
    "itself",
]


def written(tmp_path, text):
    (tmp_path / "mine.yaml").write_text(HEAD + text, "utf-8")
    return load_checklist(str(tmp_path / "mine.yaml"))


def fanned(section, first, then, depth=11):
    """Each entry names the one before it many times."""
    entries = [f"fan{n + 1}: {then.replace('@', f'fan{n}')}" for n in range(depth)]
    return "\n  ".join([f"{section}:", f"fan0: {first}", *entries]) + "\n"


@virtual
async def test_an_expression_only_reads_and_soon_stops(tmp_path):
    derived = fanned("derived", "1", "$@ + @ + @", 20) + "  itself: $itself\n"
    async with rehearsal(written(tmp_path, derived + PLAIN)) as desk:
        namespace = desk.namespace()
        for expression in ENDLESS + FORBIDDEN:
            with pytest.raises(BadInputError, match="limit" if expression in ENDLESS else None):
                namespace.value(f"${expression}")
        assert namespace.value("$[fan3, 2 ** 10 % 1000, round(1.255, 2) * 100, f'{7:03}', 'A'.lower()]") == [
            *(27, 24, 126, "007", "a")
        ]
        assert namespace.value("$len(blotter.orders) + sum([n for n in range(5000)])") == 12_497_500


@pytest.mark.parametrize(
    "text",
    [
        fanned("templates", "{message: Heartbeat}", "{template: [@, @, @, @, @, @]}") + PLAIN,
        fanned("patterns", "{message: Heartbeat}", "[@, @, @, @, @, @]") + CASE % "do: See., expect: fan11",
        fanned("routines", "[{do: <x>, wait: 1}]", "[{routine: @, with: {x: %s}}]" % ("<x>" * 20))
        + CASE % "routine: fan11, with: {x: text}",
        CASE % f"do: Wait., wait: 1, each: [{'a, ' * 2001}]",
        f"include: [{'part.yaml, ' * 100}]\n" + PLAIN,
        "include: mine.yaml\n" + PLAIN,
        f"blocks: [{'{file: part.yaml}, ' * 101}]\n" + PLAIN,
    ],
    ids=["templates", "patterns", "parameters", "steps", "includes", "itself", "blocks"],
)
def test_a_small_file_cannot_grow_without_end(tmp_path, monkeypatch, text):
    monkeypatch.setattr("checklists.cases.macros.MAX_WORK", 20_000)
    (tmp_path / "part.yaml").write_text("title: Part", "utf-8")
    with pytest.raises(BadInputError, match="limit"):
        written(tmp_path, text)


@pytest.mark.parametrize("pattern", ["(a+)+$", "(a|a){30}b", ".*.*.*x", "a?" * 30 + "a" * 30, "a" * 300])
def test_a_pattern_that_could_search_for_ever_is_refused(pattern):
    with pytest.raises(BadInputError, match="limit"):
        _quick_pattern(pattern)


@pytest.mark.parametrize("pattern", [r"^-?\d+\.\d+$", r"(?i)[*+?]{0,3}\*?(1|no)", r"\d{1}.5"])
def test_an_everyday_pattern_is_taken(pattern):
    assert _quick_pattern(pattern).search("1.5")
