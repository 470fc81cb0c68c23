"""Business messages in sequence go round QuickFIX. Nothing may come out differently for that."""

from hypothesis import example, given
from hypothesis import strategies as st

from protocols.dialect import load_dialect
from protocols.fix.quickfix_session import Engine
from tests.support.traffic import fix

CODEC = load_dialect("lse.fix").codec
KINDS = ["report"] * 8 + ["repeat", "heartbeat", "gap fill", "foreign", "wind back", "log out"]
STEPS = st.lists(st.tuples(st.sampled_from(KINDS), st.sampled_from([0] * 8 + [-1, 1, 3])), max_size=30)


def hear(engine, kind, number, body="", **options):
    return engine.receive(CODEC.decode(fix(kind, number, body, venue=True, **options)), 0.0)


def take(engine, kind, offset):
    number = engine.next_in + offset
    if kind == "wind back":
        engine.next_in = max(1, number - 1)
        return []
    if kind == "log out":
        return engine.logout(0.0)
    kind, body, ids = {
        "report": ("8", "", None),
        "repeat": ("8", "43=Y", None),
        "heartbeat": ("0", "", None),
        "gap fill": ("4", f"43=Y|123=Y|36={number + 2}", None),
        "foreign": ("8", "", ("OTHER", "FIRM1")),
    }[kind]
    return hear(engine, kind, number, body, ids=ids)


def outcomes(steps, *, short_cut):
    engine = Engine(CODEC, "FIRM1", "FGW", initiator=True)
    engine.logon(0.0, reset=False)
    hear(engine, "A", 1)
    for step in steps:
        if not short_cut:
            engine._routine = ()
        sent = take(engine, *step)
        yield sent, list(engine.delivered), engine.next_in, engine.next_out, engine.logged_on, engine.ended


@given(STEPS)
@example([("report", 0), ("report", 3), *[("report", 0)] * 5, ("report", 1)])
@example([("report", 1), ("gap fill", 0), ("report", 0), ("report", 0), ("report", 1)])
def test_the_short_cut_changes_nothing(steps):
    assert list(outcomes(steps, short_cut=True)) == list(outcomes(steps, short_cut=False))
