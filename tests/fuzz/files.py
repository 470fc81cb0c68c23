"""The targets that read a file. A refusal with a message is no finding."""

import io
import json
import os
import tempfile
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from unittest import mock

from checklists.catalog import load_checklist
from checklists.script.importer import import_script
from checklists.script.rows import read_script
from protocols.dialect import Dialect
from protocols.dictionary.counterparty import read_counterparty
from protocols.errors import BadInputError
from protocols.layouts.correction import corrected
from protocols.layouts.present import layout_table
from protocols.layouts.printed import printed_rows
from protocols.logs import output
from protocols.logs.export import PcapWriter
from protocols.logs.identify import every_protocol
from protocols.logs.json_templates import json_lines
from protocols.logs.reader import TrafficReader
from protocols.logs.source import Source
from protocols.util.tables import read_sheets, write_workbook
from tests.fuzz.streams import read_every_way

SHEET = "xl/worksheets/sheet1.xml"
LAYOUTS = (("lse.native", "F"), ("euronext.fix", "UB"), ("burgundy.emapi", "65"), ("meff.binary", "NewQuote"))
_SCRATCH = tempfile.TemporaryDirectory()
_CANDIDATES = every_protocol()


def _saved(name, data):
    (path := Path(_SCRATCH.name, name)).write_bytes(data)
    return path


def traffic_file(data):
    """A log or capture, as `decode` prints it both ways and as it would be exported again."""
    path, lines = str(_saved("traffic", data)), []
    with suppress(BadInputError):
        reader = TrafficReader(Source(path), _CANDIDATES)
        for session, event in (found for batch in reader for found in batch):
            if event.message:
                lines.append(output.json_line(session, event, event.message))
                json.loads(lines[-1])
                output.full_text(session, event, event.message).encode()
            PcapWriter(io.BytesIO(), {event.gateway: session.gateway.dialect}, set()).write([event])
        reader.remarks()
        quickly = json_lines(TrafficReader(Source(path), _CANDIDATES))
        assert [line for batch in quickly for line in batch] == lines


def dictionary_file(data):
    """A counterparty's XML. Once it has loaded, each of its messages must be written and read."""
    try:
        definition, mended = read_counterparty([_saved("venue.xml", data)])
        stored = json.loads(json.dumps({"definition": definition, "mended": mended}))
        dialect = Dialect("standard.fix42", {"venue.xml": stored})
    except BadInputError:
        return
    for spec in list(dialect.dictionary.messages.values())[-12:]:
        layout_table(dialect, spec)
        message = dialect.codec.decode(dialect.codec.encode(spec.name, _filled(spec.fields)))
        assert message.type == spec.type
        read_every_way(dialect, message)


def _filled(members):
    return {each.name: [_filled(each.members)] if each.members else "1" for each in members[:8]}


def layout_file(data):
    """A specification's table, as a layout of each kind."""
    with suppress(BadInputError):
        sheets = read_sheets(_saved("table", data))
        for protocol, message in LAYOUTS:
            with suppress(BadInputError):
                corrected(protocol, {}, message, sheets)


def script_file(data):
    """A test script, all the way to a checklist that loads."""
    with mock.patch.dict(os.environ, CERTDESK_HOME=_SCRATCH.name), suppress(BadInputError):
        import_script(_saved("script", data), load_checklist("fix44"), replace=True)


def workbook_file(sheet):
    """The bytes are a sheet's XML, since any change to a whole workbook would only break its zip."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
        for name, part in {**workbook_parts(), SHEET: sheet}.items():
            book.writestr(name, part)
    path = _saved("book", content.getvalue())
    with suppress(BadInputError):
        read_script(path)
    with suppress(BadInputError):
        printed_rows(read_sheets(path), ["name"], "F")


@cache
def workbook_parts(rows=()):
    write_workbook(path := Path(_SCRATCH.name, "parts.xlsx"), "F", rows)
    with zipfile.ZipFile(path) as book:
        return {name: book.read(name) for name in book.namelist()}
