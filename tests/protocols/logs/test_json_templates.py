import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from protocols.logs import json_templates, output
from protocols.logs.identify import Candidate
from protocols.logs.json_templates import json_lines
from protocols.logs.reader import TrafficReader
from protocols.logs.source import Source
from tests.protocols.logs.test_capture import capture, handshake, segments
from tests.support.traffic import fix

LOGONS = [(False, fix("A", 1, "98=0|554=Secret#123")), (True, fix("A", 1, "98=0", venue=True))]
FIELDS = [
    *(
        "11=C1",
        "453=2",
        "448=A",
        "452=1",
        "802=1",
        "523=S",
        "32=5",
        "9999=x",
        "35=8",
        "58=",
        "58=@1",
        "=x",
        "x",
    ),
    *("58=100%s", 'the "quote"', '58=a "quote"', "58=é", "58=a=b", "58=Secret#123", "925=Other#456"),
    *("354=6|355=a|11=b", "58=see 554=Third#789"),
]
FORMS = {
    "log": lambda talk: b"\n".join(raw for _, raw in talk),
    "bars": lambda talk: b"\r\n".join(b"to=x " + raw.replace(b"\x01", b"|") for _, raw in talk),
    "no checksums": lambda talk: b"\n".join(raw[:-4] + b"0\x01" for _, raw in talk),
    "from the type on": lambda talk: b"\n".join(raw[raw.index(b"35=") :] for _, raw in talk),
    "capture": lambda talk: capture(
        handshake() + segments([*talk[:2], (False, b"".join(raw for _, raw in talk[2:]))], size=200)
    ),
}


def printed(folder, content, way):
    (path := folder / "traffic").write_bytes(content)
    reader = TrafficReader(Source(str(path)), [Candidate("trading", "lse.fix")])
    return [line for batch in way(reader) for line in batch], reader.messages, reader.remarks()


def slowly(reader):
    return (output.shown(output.json_line, batch) for batch in reader)


@settings(
    max_examples=120,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.sampled_from(list(FORMS)),
    st.lists(st.tuples(st.sampled_from("DDD85AU"), st.lists(st.sampled_from(FIELDS))), max_size=4),
)
def test_templates_print_what_the_slow_way_prints(tmp_path, form, bodies):
    content = FORMS[form](LOGONS + [(False, fix(kind, 2, "|".join(body))) for kind, body in bodies])
    quickly = printed(tmp_path, content, json_lines)
    assert quickly == printed(tmp_path, content, slowly)
    assert "Secret" not in "".join(quickly[0])


@pytest.mark.parametrize("form", FORMS)
def test_only_the_logons_take_the_slow_way(tmp_path, monkeypatch, form):
    slow = []
    monkeypatch.setattr(json_templates, "json_line", lambda *each: slow.append(each[2].type) or "")
    orders = [(False, fix("D", 2, "453=2|448=A|452=1|448=B" + "|9999=x" * count)) for count in range(9)]
    assert printed(tmp_path, FORMS[form](LOGONS + orders), json_lines)[1] == 11
    assert slow == ["A", "A"]
