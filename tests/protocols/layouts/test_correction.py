import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.layouts.correction import corrected
from protocols.layouts.present import layout_override, layout_table, override_text
from protocols.util.config_files import parse_yaml
from protocols.util.tables import csv_text, text_sheets
from tui.cli import main

CANCEL = """8.4.3 Cancel Request
Field\tData Type\tLength\tOffset\tDescription
Header\t\t4\t0\t
Client Order ID\tString\t20\t4\tOurs, for this request.
Original Client Order ID\tString\t20\t24\t
Order ID\tAlpha\t12\t44\t
Desk Code\tUInt16\t2\t56\t
Instrument ID\tInt32\t4\t58\t
Reserved Field 1\tInt8\t1\t62\t
Side\tUInt8\t1\t64\t
"""


def correction(protocol, message, text):
    preview = corrected(protocol, {}, message, text_sheets(text, "table"))
    return preview, load_dialect(protocol, {"made": parse_yaml(preview.override, "made")})


@pytest.mark.parametrize("protocol", ["lse.native", "lse.gtp", "lse.fix", "meff.binary", "burgundy.emapi"])
def test_a_layout_written_out_and_read_back_changes_nothing(protocol):
    dialect = load_dialect(protocol)
    for spec in list(dialect.dictionary.messages.values())[::6]:
        table = layout_table(dialect, spec)
        same = load_dialect(protocol, {"": parse_yaml(override_text(layout_override(dialect, spec)), "")})
        assert layout_table(same, same.dictionary.message(spec.name)) == table
        if table[1:]:
            preview, _ = correction(protocol, spec.name, csv_text(table))
            assert (preview.changes, preview.remarks) == ([], []), spec.name


def test_a_specifications_table_keeps_our_names_and_moves_the_bytes():
    preview, dialect = correction("lse.native", "F", CANCEL)
    raw = dialect.codec.encode(
        "OrderCancelRequest", {"ClOrdID": "A", "DeskCode": 258, "SecurityID": 7, "Side": "Sell"}
    )
    assert (raw[1:5], raw[56:]) == (b"\x3e\x00FA", b"\x02\x01\x07\x00\x00\x00\x00\x00\x02")
    assert "+ DeskCode: offset 56, length 2, type uint, required N" in preview.changes
    assert "~ SecurityID: offset 56 → 58" in preview.changes
    assert preview.remarks == [
        "Instrument ID is taken as SecurityID, by its place and length.",
        "The table skips offsets 63 to 63; they are reserved.",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Type\nApp ID,Int8\nLast Msg Seq Num,Int32",
        "Position;Bytes;Field\n1;1;App ID\n2;4;Last Msg Seq Num",
        "Offset  Field  Type\n0x04  App ID  Int8\n0x05  Last Msg Seq Num  Int32",
        "Offset,Length,Name\n0,1,Start\n1,2,Message Length\n3,1,Type\n4,1,AppID\n5,4,LastMsgSeqNum",
    ],
)
def test_offsets_however_the_table_counts_them(text):
    preview, _ = correction("lse.native", "MissedMessageRequest", text)
    assert preview.changes == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("UInt16", "Widget", "row 7: the type widget is not known"),
        ("\t58\t", "\t57\t", "row 8: Instrument ID starts at 57, but the row before ends at 58"),
        ("\t2\t56", "\ttwo\t56", "row 7: the length two is not a number"),
    ],
)
def test_a_mistake_names_its_row(old, new, words):
    with pytest.raises(BadInputError, match=words):
        correction("lse.native", "F", CANCEL.replace(old, new))


def test_an_unknown_type_of_a_known_field_is_told():
    preview, _ = correction("lse.native", "F", CANCEL.replace("Alpha", "Blob"))
    assert "The type blob is not known, so OrderID stays text." in preview.remarks


def test_a_fix_table_adds_tags_and_keeps_groups():
    text = "Tag|Field Name|Req\n35|MsgType|Y\n11|ClOrdID|Y\n"
    text += "453|NoPartyIDs|N\n448|PartyID|Y\n100|Dest|N\n9400|Desk Code|Y"
    _, dialect = correction("lse.fix", "D", text)
    raw = dialect.codec.encode("D", {"DeskCode": "7", "ExDestination": "X", "NoPartyIDs": [{"PartyID": "P"}]})
    assert b"\x01453=1\x01448=P\x01100=X\x019400=7\x01" in raw
    assert dialect.dictionary.missing(dialect.codec.decode(raw)) == ["ClOrdID"]


def test_the_command_writes_a_workbook_reads_it_back_and_overwrites_nothing(tmp_path, capsys):
    book, override = str(tmp_path / "order.xlsx"), tmp_path / "order.yaml"
    assert main(["layout", "lse-native", "NewOrderSingle", "-o", book]) == 0
    assert main(["layout", "lse-native", "D", "--from", book, "-o", str(override)]) == 0
    assert "Nothing moves." in capsys.readouterr().err
    assert "ClOrdID" in override.read_text("utf-8")
    assert main(["layout", "lse-native", "D", "-o", str(override)]) == 2


def test_explain_shows_offsets(capsys):
    assert main(["explain", "lse-native", "LastMsgSeqNum"]) == 0
    assert "offset 5, 4 bytes, int" in capsys.readouterr().out


def test_a_table_may_bracket_names_and_group_a_tags_digits():
    table = "Tag;Name;Req\n<11>;<ClOrdID>;Y\nn/a;<Instrument>;Y\n9,001;Desk;N\n20 002;Flag;N"
    preview, dialect = correction("standard.fix44", "D", table)
    tags = [dialect.dictionary.field(each.name).tag for each in dialect.dictionary.message("D").fields]
    assert tags == [11, 9001, 20002]
    assert preview.remarks == ["Row 3, Instrument, is left out: it has no tag, offset or length."]
    with pytest.raises(BadInputError, match="it is empty"):
        correction("standard.fix44", "D", "\n")
