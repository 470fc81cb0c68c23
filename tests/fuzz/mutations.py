"""Changes that leave an input well formed. Blind ones seldom get past a parser's first check."""

import re
from functools import partial

from protocols.dialect import load_dialect
from protocols.fix.codec import FixCodec
from tests.fuzz.streams import PROTOCOLS, framed

_AWKWARD = (
    *b"0 1 -1 0.5 1e39 1e999999 NaN sNaN Y 2147483647 2147483648".split(),
    *(b"99991231-23:59:60", b"[1=2]", b"{0}", b"\xff", b"\xc2\xb2"),
    *(b"", b"9" * 30, b"9" * 400, b"1\x0143=Y", b"1\x01453=1\x01448=1", b"\xff\xff\xff\x7f"),
    *(b"1\x01354=3\x01355=a\x01b", b"1\x0195=99\x0196=x", b"1\x01212=9\x01213=8=FIX.4.2"),
)
_WORDS = (
    *b"0 -1 8 9 10 35 55 453 448 354 355 554 999999999 1e999 A D Y N DATA NUMINGROUP LENGTH FIXT".split(),
    *b"NoPartyIDs Parties StandardHeader Logon MsgType Text Price uint8 int64 bitfield char(0) 65535".split(),
    *b"@x x! a#1 {x} $id = =a+1 -> 35=G 41=x 35=5 448=a 39=1/2 <id> message as for &#1; &#10;".split(),
    *(b"", b" ", "é²".encode(), "٣".encode(), b"9" * 400),
)
_XML_VALUE = re.compile(rb'(?<==")[^"<]*(?=")|(?<=>)[^<\s][^<]*(?=<)')
_XML_ELEMENT = re.compile(rb"<[^<>]+/>|<(c|group|component|message|r:message)\b[^<>]*>.*?</\1>", re.DOTALL)
_CELL_VALUE = re.compile(rb"[^\t,;|=\n ]+")
_CELL_OR_ROW = re.compile(rb"(?m)^.*\n(?=\S?\d)|[^\t,;|\n]*[\t,;|\n]")


def _with_awkward_fields(protocol, data, chance):
    codec, raws = load_dialect(protocol).codec, []
    for message in framed(codec, data, 1 << 16):
        raw = message.raw
        spans = codec.spans(message)[3:] if chance.random() < 0.5 else []
        for _, start, end in sorted(chance.sample(spans, min(len(spans), 2)), key=lambda span: -span.start):
            value = chance.choice(_AWKWARD)
            if not isinstance(codec, FixCodec):  # which alone has its lengths mended
                value = value.ljust(end - start, chance.choice((b"\0", b"0", b"\xff", b" ")))[: end - start]
            raw = raw[:start] + value + raw[end:]
        raws.append(raw)
    return b"".join(raws)


def _rearranged(value, part, data, chance):
    """A value becomes an awkward word or another of the file's, or a part is dropped or copied."""
    pattern = chance.choice((value, part))
    found = list(pattern.finditer(data))
    if not found:
        return data
    here, other = chance.choice(found), chance.choice(found)[0]
    choices = (chance.choice(_WORDS), other) if pattern is value else (b"", other + here[0], other)
    return data[: here.start()] + chance.choice(choices) + data[here.end() :]


MUTATIONS = {
    **dict.fromkeys(("dictionary", "workbook"), partial(_rearranged, _XML_VALUE, _XML_ELEMENT)),
    **dict.fromkeys(("table", "script"), partial(_rearranged, _CELL_VALUE, _CELL_OR_ROW)),
    **{protocol: partial(_with_awkward_fields, protocol) for protocol in PROTOCOLS},
}
