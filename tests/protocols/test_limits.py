"""Past a limit, bytes are given up as unreadable at once, and what follows them is still read."""

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.fix.codec import wrap
from protocols.message import UNREADABLE
from protocols.venues.burgundy.tagwire import TagWireError, parse
from tests.fuzz.targets import TARGETS
from tests.support.traffic import fix, messages_in, read_traffic

HEARTBEAT = fix("0", 1)


def read(protocol, data):
    return load_dialect(protocol).codec.framer().feed(data)


def test_a_fix_message_that_claims_too_much_is_not_waited_for():
    first, *_, last = read("lse.fix", b"8=FIXT.1.1\x019=1000001\x0135=8\x01" + HEARTBEAT)
    assert "limit of 1,000,000" in first.problem
    assert last.name == "Heartbeat"


def test_a_group_has_the_entries_that_came_whatever_its_count_claims():
    [report] = read("lse.fix", wrap("FIXT.1.1", b"35=8\x01453=999999999\x01" + b"448=a\x01" * 2000))
    assert len(report.group("NoPartyIDs")) == 2000


def test_a_fix_message_of_too_many_fields_is_not_taken_apart():
    first, last = read("lse.fix", wrap("FIXT.1.1", b"35=8\x01" + b"x\x01" * 400_000) + HEARTBEAT)
    assert "limit of 50,000 fields" in first.problem
    assert last.name == "Heartbeat"


@pytest.mark.parametrize(
    ("protocol", "start"),
    [("lse.native", b"\x02\xff\x7f8"), ("meff.binary", b"\xff\xff\x0a"), ("smartpool.direct", b"a2\xff\xff")],
)
def test_a_binary_message_that_claims_too_much_is_not_waited_for(protocol, start):
    framer = load_dialect(protocol).codec.framer()
    assert framer.feed(start + bytes(60))[0].name == UNREADABLE


def test_a_log_line_of_any_length_hides_no_message(tmp_path):
    _, events = read_traffic(tmp_path, b"x" * 3_000_000 + HEARTBEAT + b"y" * 3_000_000 + b"\n" + fix("0", 2))
    assert len(messages_in(events)) == 2


@pytest.mark.parametrize("target", TARGETS)
def test_each_fuzz_target_still_runs_and_takes_noise(target):
    assert (
        TARGETS[target](bytes(range(256)) + HEARTBEAT + fix("8", 2, "37=1|150=F|32=1e999999|31=NaN")) is None
    )


def test_brackets_past_the_limit_are_not_followed():
    with pytest.raises(TagWireError, match="limit of 16"):
        parse(b"1=[" * 100_000, 0)


def test_a_group_that_holds_itself_is_refused():
    with pytest.raises(BadInputError, match="limit of 8"):
        load_dialect(
            "lse.fix", {"own.yaml": {"fields": {"NoPartyIDs": {"group": ["PartyID", "NoPartyIDs"]}}}}
        )
