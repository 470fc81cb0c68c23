"""What the fuzzers feed. A target takes any bytes, and raises only where certdesk is at fault."""

from functools import partial

from tests.fuzz import files
from tests.fuzz.streams import PROTOCOLS, data_field, stream

TARGETS = {
    "dictionary": files.dictionary_file,
    "table": files.layout_file,
    "script": files.script_file,
    "workbook": files.workbook_file,
    "data_field": data_field,
    **{protocol: partial(stream, protocol) for protocol in PROTOCOLS},
    **dict.fromkeys(("log", "capture"), files.traffic_file),
}
