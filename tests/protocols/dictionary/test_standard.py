from importlib.resources import files
from xml.etree import ElementTree

import pytest

from protocols.dialect import load_dialect
from protocols.dictionary.definition import APPL_VER_IDS, STANDARD_FOLDER
from protocols.dictionary.generate import generated
from protocols.fix.codec import wrap
from protocols.logs.identify import STANDARD_PROTOCOLS


def decoded(dialect, text):
    return dialect.codec.decode(wrap("FIX.4.4", text.replace("|", "\x01").encode()))


@pytest.mark.parametrize("version", APPL_VER_IDS)
def test_each_version_has_every_published_field_code_and_message(version):
    assert (STANDARD_FOLDER / f"{version}.json").read_text("utf-8") == generated(version)
    dictionary = load_dialect(STANDARD_PROTOCOLS[version]).dictionary
    published = ElementTree.fromstring(
        (files("fixcore") / f"specs/{version.replace('.', '')}.xml").read_bytes()
    )
    for field in published.find("fields"):
        spec = dictionary.fields[dictionary.known_as(field.get("number"))]
        assert spec.spelling == field.get("name")
        assert spec.tag in (8, 35) or {value.get("enum") for value in field} <= spec.codes.keys()
    for message in published.find("messages"):
        assert dictionary.by_type[message.get("msgtype")].spelling == message.get("name")


def test_a_tag_has_one_name_in_every_version_and_keeps_its_spelling():
    old = load_dialect("standard.fix42")
    assert decoded(old, "35=8|32=5|22=4|").fields.keys() >= {"LastQty", "SecurityIDSource"}
    assert old.dictionary.spelling("LastQty") == "LastShares"
    assert {old.dictionary.known_as(text) for text in ("LastShares", "lastqty", "32")} == {"LastQty"}


def test_groups_nest_and_a_required_field_of_an_optional_component_is_optional():
    dialect = load_dialect("standard.fix44")
    order = decoded(dialect, "35=D|11=A|453=1|448=X|802=2|523=a|523=b|55=VOD|18=6 G|")
    assert order.fields["NoPartyIDs"] == [
        {"PartyID": "X", "NoPartySubIDs": [{"PartySubID": "a"}, {"PartySubID": "b"}]}
    ]
    assert dialect.dictionary.missing(order) == ["Side", "TransactTime", "OrdType"]
    assert dialect.dictionary.meaning(order, "ExecInst") == "ParticipateDoNotInitiate AllOrNone"


def test_a_built_in_venue_falls_back_on_the_standard_for_names():
    lse = load_dialect("lse.fix")
    message = decoded(lse, "35=J|100=XLON|9999=x|")
    assert [lse.dictionary.spelling(key) for key in message.fields][3:5] == ["ExDestination", "9999"]
    assert lse.dictionary.message_name(message) == "AllocationInstruction"


def test_an_override_may_use_the_versions_spelling_and_any_standard_field():
    override = {
        "fields": {"LastShares": {"help": "Mine."}, "Rule80A": {"codes": {"Q": "Queer"}}},
        "messages": {"Heartbeat": {"fields": ["LastShares!", "TrdMatchID"]}},
    }
    dictionary = load_dialect("standard.fix42", {"mine.yaml": override}).dictionary
    assert (dictionary.fields["LastQty"].help, dictionary.fields["LastQty"].tag) == ("Mine.", 32)
    assert {"A", "Q"} <= dictionary.fields["Rule80A"].codes.keys()
    assert [member.name for member in dictionary.messages["Heartbeat"].fields] == ["LastQty", "TrdMatchID"]
    assert "Q" not in load_dialect("standard.fix42").dictionary.fields["Rule80A"].codes
