"""Execution reports as LSE sends them, made quickly. Each order is accepted, half filled and then filled."""

import struct
from itertools import count, islice

from protocols.dialect import load_dialect
from protocols.fix.codec import wrap

QUANTITY = 100
_ORDERS_BETWEEN = (0, 50, 500)
_STAMP = "20240312-09:00:00.000"
_PARTIES = "453=4|448=FIRM1TG|447=D|452=76|448=0|447=P|452=3|448=0|447=P|452=122|448=3|447=P|452=12"


def stages(messages):
    """For each message its order, and how many halves of that are filled."""
    every = ((at - lag, halves) for at in count() for halves, lag in enumerate(_ORDERS_BETWEEN) if at >= lag)
    return islice(every, messages)


def expected(messages):
    """What `totals` must find after that many messages."""
    trades = sum(halves > 0 for _, halves in stages(messages))
    return messages - trades, trades, trades * QUANTITY // 2


def totals(blotter):
    return len(blotter.orders), len(blotter.trades), sum(order.filled for order in blotter.orders)


def fix_message(kind, number, body):
    text = f"35={kind}|34={number}|52={_STAMP}|49=FGW|56=FIRM1|{body}|"
    return wrap("FIXT.1.1", text.replace("|", "\x01").encode())


def fix_reports(messages):
    """Numbered from 2, to follow a logon."""
    for number, (order, halves) in enumerate(stages(messages), 2):
        done, price = halves * QUANTITY // 2, f"{99 + order % 20 / 20:.2f}"
        trade = f"|32={QUANTITY // 2}|31={price}|880=T{number:09}|9730=A|851=1|30=XLON" if halves else ""
        yield fix_message(
            "8",
            number,
            f"1128=9|17=E{number:011}|11=C{order:08}|37=O{order:011}|150={'0FF'[halves]}|39={halves}|"
            f"151={QUANTITY - done}|14={done}|48=100001|22=8|{_PARTIES}|40=2|59=0|54={order % 2 + 1}|"
            f"38={QUANTITY}|1138={QUANTITY}|44={price}|581=3|528=P|60={_STAMP}|278=O{order:011}{trade}",
        )


def native_reports(messages):
    codec = load_dialect("lse.native").codec
    at = {row.name: row.offset for row in codec.layouts["ExecutionReport"].rows}
    shared = {"ApplID": 1, "SecurityID": 100001, "Side": 1, "TransactTime": 1_710_234_000 * 10**9}
    trade = {
        "ExecType": "Trade",
        "LastQty": QUANTITY // 2,
        "Counterparty": "HOUSE",
        "DecimalTVTIC": 657157372,
    }
    forms = [
        bytearray(codec.encode("ExecutionReport", {**shared, "OrdStatus": halves, **fields}))
        for halves, fields in enumerate([{"ExecType": "New"}, trade, trade])
    ]
    for number, (order, halves) in enumerate(stages(messages), 1):
        raw = forms[halves]
        ids = b"E%011d" % number, b"C%08d" % order, b"O%011d" % order
        struct.pack_into("<i12s20s12s", raw, at["ApplSeqNum"], number, *ids)
        struct.pack_into("<q", raw, at["LastPx"], (9900 + order % 20 * 5) * 10**6 if halves else 0)
        struct.pack_into("<i", raw, at["LeavesQty"], QUANTITY - halves * QUANTITY // 2)
        yield bytes(raw)
