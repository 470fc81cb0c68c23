"""Whatever values a firm puts in well-framed messages, the binary gateways answer and stay up."""

import asyncio
import random

from simulator.exchange import start_exchange
from tests.support.lse_native import PARTY, Member

PRICES = ["99.5", "99.95", "100", "100.05", "100.5"]
EXTREMES = {"price": [0, -1, "0.00000001", 9 * 10**10], "qty": [0, -1, 2**31 - 1], "epoch_s": [1, 2**32 - 1]}


def any_fields(dictionary, name, seen, chance):
    """Mostly plausible, with ids that the venue has given out, so that many messages reach the market."""
    fields = {}
    for member in dictionary.messages[name].fields:
        spec, plain = dictionary.field(member.name), member.name.removeprefix("Buy").removeprefix("Sell")
        usual = {"price": PRICES, "qty": [100, 100, 10_000]}.get(spec.type)
        if chance.random() < 0.03:
            fields[member.name] = chance.choice(EXTREMES.get(spec.type) or [0, 1])
        elif plain in PARTY:
            fields[member.name] = PARTY[plain]
        elif spec.id or plain in seen:
            fields[member.name] = chance.choice(seen.get(plain, ["A", "B", "C"])[-3:])
        elif usual and plain != "MinQty":
            fields[member.name] = chance.choice(usual)
        elif spec.codes and (member.required or "Party" in plain or chance.random() < 0.3):
            fields[member.name] = chance.choice(list(spec.codes))
    return fields


async def test_no_message_breaks_the_gateway_or_the_market_data():
    errors, chance, answers = [], random.Random(0), set()
    asyncio.get_running_loop().set_exception_handler(lambda loop, context: errors.append(context))
    venue = await start_exchange("lse.gtp")
    member, seen = Member(venue, "trading"), {"OrderID": ["1"], "RFQID": ["1"], "FirmID": ["HOUSE"]}
    await member.logon()
    for number in range(400):
        if number % 40 == 0:
            await venue.act("phase", {"instrument": "main", "phase": "continuous"})
            await venue.act("send_rfq", {"instrument": "main", "side": "Buy", "quantity": 100})
        elif number % 40 == 30:
            await venue.act("phase", {"instrument": "main", "phase": "closing_auction"})
        name = chance.choice(sorted(venue.gateways["trading"].handlers))
        for answer in await member.ask(name, **any_fields(member.dialect.dictionary, name, seen, chance)):
            answers.add((answer["name"], answer.get("ExecType")))
            for field in seen.keys() & answer.keys():
                seen[field] += [answer[field]] if answer[field] not in ("", "NONE") else []
        assert (errors, member.connection.up) == ([], True)
    replay = venue.gateways["replay"]
    statistics = [replay.channel.statistics(instrument) for instrument in venue.market.books]
    assert all(replay.codec.encode(*message) for message in [*replay.channel.cache, *statistics])
    assert {("ExecutionReport", "Trade"), ("ExecutionReport", "Canceled"), ("QuoteAck", None)} <= answers
    member.connection.drop()
    await venue.close()
