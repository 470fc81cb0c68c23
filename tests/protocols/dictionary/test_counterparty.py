from importlib.resources import files
from pathlib import Path

import pytest

from protocols.dialect import load_dialect
from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from protocols.fix.codec import wrap
from protocols.own_fields import OwnFields

SPECS = Path(str(files("fixcore") / "specs"))
QUICKFIX = """<?xml version="1.0" encoding="{encoding}"?>
<fix major="4" minor="2">
 <messages>
  <message name="Ordre" msgtype="D">
   <field name="Ref" required="Y"/>
   <component name="Legs" required="N"/>
   {more}
  </message>
  <message name="Pause" msgtype="U1"><field name="Mood" required="Y"/></message>
 </messages>
 <components>
  <component name="Legs">
   <group name="NoThings" required="Y">
    <field name="Thing" required="Y"/><group name="NoBits"><field name="Bit"/></group>
   </group>
  </component>
 </components>
 <fields>
  <field number="11" name="Ref" type="STRING"/>
  <field number="880" name="Mood" type="CHAR"><value enum="1" description="TRÈS_CALME"/></field>
  <field number="9001" name="NoThings" type="NUMINGROUP"/>
  <field number="9002" name="Thing" type="STRING"/>
  <field number="9003" name="NoBits" type="NUMINGROUP"/>
  <field number="9004" name="Bit" type="INT"/>
 </fields>
</fix>"""
COUNTS = ("NoAllocs", "NoOrders", "NoRpts", "NoExecs", "NoStrikes", "NoLegs", "NoSides", "NoDates", "NoHops")
NESTED = "".join(f'<group name="{name}">' for name in COUNTS)
ORCHESTRA = """<r:repository xmlns:r="urn:example" name="Acme" version="FIX.4.4">
 <r:codeSets><r:codeSet name="Moods" id="1" type="char">
  <r:code name="Calm" value="1"/></r:codeSet></r:codeSets>
 <r:fields>
  <r:field id="11" name="ClOrdID" type="String"/><r:field id="9000" name="Mood" type="Moods"/>
  <r:field id="9001" name="NoThings" type="NumInGroup"/><r:field id="9002" name="Thing" type="String"/>
 </r:fields>
 <r:groups><r:group id="7" name="Things"><r:numInGroup id="9001"/><r:fieldRef id="9002"/></r:group></r:groups>
 <r:messages>
  <r:message name="ExecutionReport" msgType="8"><r:structure>
   <r:fieldRef id="11" presence="required"/><r:fieldRef id="9000" presence="required"/><r:groupRef id="7"/>
  </r:structure></r:message>
  <r:message name="ExecutionReport" msgType="8" scenario="fill"><r:structure>
   <r:fieldRef id="11" presence="required"/><r:fieldRef id="32" presence="required"/>
  </r:structure></r:message>
 </r:messages>
</r:repository>"""


@pytest.fixture
def dialect(tmp_path):
    def load(text=QUICKFIX, more="", encoding="utf-8", protocol="standard.fix44"):
        path = tmp_path / f"venue{len(list(tmp_path.iterdir()))}.xml"
        path.write_bytes(text.replace("{more}", more).replace("{encoding}", encoding).encode(encoding))
        return load_dialect(protocol, dictionary_override([path]))

    return load


def fields(dialect, text):
    message = dialect.codec.decode(wrap("FIX.4.2", text.replace("|", "\x01").encode()))
    return dict(list(message.fields.items())[3:-1])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1", "windows-1252", "utf-8-sig"])
def test_a_quickfix_file_gives_its_version_groups_and_own_fields(dialect, encoding):
    own = dialect(encoding=encoding)
    assert own.codec.begin_string == "FIX.4.2"
    assert fields(own, "35=D|11=A|9001=1|9002=x|9003=2|9004=1|9004=2|") == {
        "ClOrdID": "A",
        "NoThings": [{"Thing": "x", "NoBits": [{"Bit": "1"}, {"Bit": "2"}]}],
    }
    assert own.dictionary.message("Ordre").name == "NewOrderSingle"
    # In FIX 4.2 the tag 880 was free, so it is not the later TradeMatchID.
    assert b"\x01880=1\x01" in own.codec.encode("Pause", {"Mood": "TrèsCalme"})
    assert "Logon" in own.dictionary.mended[0]


def test_a_standard_field_that_is_used_but_not_defined_is_supplied_and_told(dialect):
    own = dialect(more='<field name="Symbol" required="Y"/>')
    assert fields(own, "35=D|55=VOD|") == {"Symbol": "VOD"}
    assert "line 7: Symbol is used but not defined; it is taken as tag 55" in own.dictionary.mended[0]


@pytest.mark.parametrize(
    "more",
    [
        '<field name="NoAllocs"/><field name="AllocAccount"/><field name="AllocShares"/>',
        '<field name="NoAllocs"/>',
        '<group name="PreAllocGrp" required="Y"><field name="AllocAccount"/></group>',
        '<group name="NoAllocsInOrder" required="Y"><field name="AllocAccount"/></group>',
        '<field name="NoAllocs"/><group name="NoAllocs"><field name="AllocAccount"/></group>',
    ],
)
def test_a_count_listed_as_a_plain_field_still_counts_a_group(dialect, more):
    assert fields(dialect(more=more + '<field name="Symbol"/>'), "35=D|78=2|79=a|79=b|55=VOD|") == {
        "NoAllocs": [{"AllocAccount": "a"}, {"AllocAccount": "b"}],
        "Symbol": "VOD",
    }


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        (
            QUICKFIX,
            '<field name="Nowhere" required="Y"/>',
            "line 7: the field Nowhere is used but not defined",
        ),
        (QUICKFIX, '<component name="Nowhere"/>', "line 7: the component Nowhere is used but not defined"),
        (QUICKFIX, "<field", "line 8: not valid XML"),
        (QUICKFIX, NESTED + '<field name="Bit"/>' + "</group>" * 9, "limit of 8"),
        (QUICKFIX, "<a>" * 50 + "</a>" * 50, "line 7: nested deeper than the limit of 40"),
        (QUICKFIX.replace('<field name="Bit"/>', '<component name="Legs"/>'), "", "Legs contains itself"),
        (QUICKFIX.replace('"9004"', '"x"'), "", "line 24: 'x' is not a tag"),
        ('<!DOCTYPE fix [<!ENTITY a "aaaa">]><fix>&a;</fix>', "", "entities are not read"),
        ("<html/>", "", "neither QuickFIX's <fix> nor Orchestra's"),
        ("", "", "the file is empty"),
    ],
    ids=range(10),
)
def test_what_cannot_be_mended_is_named(dialect, text, more, words):
    with pytest.raises(BadInputError, match=words):
        dialect(text, more)


def test_a_documents_own_version_and_an_undefined_optional_field_are_mended(dialect):
    text = QUICKFIX.replace('major="4" minor="2"', 'major="5" minor="15" type="Order Entry"')
    own = dialect(text, '<field name="Nowhere"/><group name="NoAllocs"><field name="NoAllocs"/></group>')
    assert own.codec.begin_string == "FIX.4.4"
    assert "it is taken as FIX.4.4" in own.dictionary.mended[0]
    assert "line 7: Nowhere is used but not defined; it is optional" in own.dictionary.mended[1]
    assert dialect(text.replace('"9004"', '"1137"')).codec.begin_string == "FIXT.1.1"


def test_values_listed_under_a_time_are_no_codes(dialect):
    own = dialect(QUICKFIX.replace('type="CHAR"', 'type="UTCTimestamp"'))
    assert own.dictionary.fields["Mood"].codes == {}
    assert "values listed for it are ignored" in own.dictionary.mended[-1]


def test_a_profile_may_use_the_files_own_names_for_messages_and_codes(dialect):
    own = OwnFields(dialect().dictionary, {"ordre": {"Mood": "TRÈS_CALME"}})
    assert own.added_to("NewOrderSingle", {}) == {"Mood": "1"}


def test_orchestra_scenarios_make_one_layout(dialect):
    own = dialect(ORCHESTRA)
    report = own.dictionary.message("8")
    assert [(member.name, member.required) for member in report.fields] == [
        ("ClOrdID", True),
        ("Mood", False),
        ("NoThings", False),
        ("LastQty", False),
    ]
    assert own.dictionary.shown("Mood", "1") == "Calm"
    assert fields(own, "35=8|9001=1|9002=x|") == {"NoThings": [{"Thing": "x"}]}


@pytest.mark.parametrize("names", [["FIXT11", "FIX50SP1"], ["FIX50SP1", "FIXT11"], ["FIX50SP1"]])
def test_transport_and_application_files_in_any_order(names):
    own = load_dialect("standard.fix44", dictionary_override([SPECS / f"{name}.xml" for name in names]))
    assert (own.codec.begin_string, own.dictionary.encoding["appl_ver_id"]) == ("FIXT.1.1", "8")
    assert own.dictionary.mended == []
    assert "DefaultApplVerID" in [member.name for member in own.dictionary.message("Logon").fields]


def test_a_built_in_fix_venue_takes_a_dictionary_and_a_binary_one_does_not(dialect):
    assert {"Thing", "SessionStatus"} <= dialect(protocol="lse.fix").dictionary.fields.keys()
    with pytest.raises(BadInputError, match="LSE native is not FIX"):
        dialect(protocol="lse.native")


def test_a_header_gets_the_fields_that_a_gap_fill_needs(dialect):
    own = dialect(QUICKFIX.replace(" <messages>", '<header><field name="MsgSeqNum"/></header><messages>'))
    assert [member.name for member in own.dictionary.header] == [
        "MsgSeqNum",
        "PossDupFlag",
        "OrigSendingTime",
    ]
    assert "header lacks PossDupFlag and OrigSendingTime" in own.dictionary.mended[-1]


def test_the_one_begin_string_listed_wins_over_the_documents_version(dialect):
    listed = '<fields><field number="8" name="BeginString" type="STRING"><value enum="FIX.4.2"/></field>'
    own = dialect(QUICKFIX.replace('major="4" minor="2"', 'major="5" minor="0"').replace("<fields>", listed))
    assert own.codec.begin_string == "FIX.4.2"
    assert "it says FIX.5.0, but its BeginString is FIX.4.2" in own.dictionary.mended[0]


def test_a_logon_over_fixt_gets_its_default_version(dialect):
    logon = '<messages><message name="Logon" msgtype="A"><field name="Ref"/></message>'
    own = dialect(QUICKFIX.replace('major="4" minor="2"', 'major="5" minor="0"').replace("<messages>", logon))
    assert fields(own, "35=A|1137=7|") == {"DefaultApplVerID": "7"}
