title: Order management
section: 3.5.3
mandatory: true
scope: orders
entry: ZORD01 has passed.
cases:
  - id: ZORD01
    title: Enter orders
    entry: ZCNX01 has passed.
    note: >-
      The guide's table is garbled here; D is answered by 8 with 150=0. The MiFID II fields are checked against the
      profile's values. The retail indicator's name and value are provisional.
    proves: Orders are accepted, and carry the record-keeping fields that fit the member's profile.
    pitfalls: >-
      The staff watch the Parties block and tags 29, 1724, 2594 with 2595, 2362, 2667, and 233 with 234.
      Flagging direct access or liquidity provision that the member is not registered for is a failure.
    steps:
      - do: Enter a buy order with the member's MiFID II fields.
        send: {template: checked_order, as: order, must: {Side: Buy}}
        resting: main
        expect: accepted
        record: [ClOrdID, OrderID]
      - do: Enter a sell order with them too.
        send: {template: checked_order, as: second, Price: $offer, ExecInst: CancelOnDisconnect, must: {Side: Sell}}
        resting: main
        expect: accepted
        record: [ClOrdID, OrderID]

  - id: ZORD02
    title: Cancel an order
    proves: The application can take an order off the book.
    pitfalls: The cancel needs a ClOrdID of its own, and the order's latest one as OrigClOrdID.
    steps:
      - routine: order
      - do: Cancel it.
        send: {template: cancel, for: order}
        expect: {pattern: gone, for: order}

  - id: ZORD03
    title: Cancel many orders at once
    mandatory: false
    proves: One request cancels every order that fits its criteria, and each is reported.
    pitfalls: The mass cancel report only accepts the request. An order is gone when its own report says so.
    steps:
      - routine: order
      - {routine: order, with: {name: second, what: a second one}}
      - do: Cancel all orders in the contract.
        send: {message: OrderMassCancelRequest, ClOrdID: $new_id(), MassCancelRequestType: All, Symbol: $main.id, TransactTime: $now()}
        expect:
          all:
            - {message: OrderMassCancelReport, MassCancelResponse: All}
            - {pattern: gone, for: order}
            - {pattern: gone, for: second}

  - id: ZORD04
    title: Identify trades
    assisted: true
    proves: The application follows an order through a partial fill and a full one.
    pitfalls: Tag 32 is this fill alone, and tag 151 is what is still open.
    steps:
      - routine: order
      - {routine: trade_in_two, with: {id: OrderID, trade_id: TradeMatchID}}

  - id: ZORD05
    title: Follow orders across a disconnection
    assisted: true
    mandatory: false
    note: The guide names tag 18 but not its values; o and n are standard FIX's, and provisional.
    proves: Trades made while the application was away reach it when it returns.
    pitfalls: Orders flagged in tag 18 are cancelled instead. After a lost line, log on at the other gateway with tags 1180 and 1181.
    steps:
      - {routine: order, with: {what: an order that survives a disconnection, must: &kept {ExecInst: {not: CancelOnDisconnect}}}}
      - {routine: order, with: {name: second, what: a second one, must: *kept}}
      - {routine: trade_while_away, with: {id: OrderID, trade_id: TradeMatchID}}

  - id: ZORD06
    title: Identify an order entered on the member's behalf
    evident: "$not [p for p in messages('ExecutionReport')[-1].get('NoPartyIDs', []) if str(p.PartyID) == str(colleague)]"  # not a colleague's
    assisted: true
    mandatory: false
    entry: ZCNX01 has passed.
    proves: The application takes in an order that it never sent.
    pitfalls: The report's ClOrdID is not one of the firm's, so matching on that alone drops it.
    steps:
      - do: Have Market Supervision enter an order for the trader.
        exchange: {action: enter_order, instrument: $main.id, side: Buy, quantity: $quantity, price: $bid}
        say: Please enter an order on behalf of {member} {trader} to buy {quantity} {main.id} at {bid}.
        expect: entered
        record: [OrderID]

  - id: ZORD07
    title: Identify orders changed or cancelled on the member's behalf
    assisted: true
    note: Quotes are included unless the profile has quoting = N.
    proves: The application applies changes and cancellations that it did not ask for.
    pitfalls: No request of the firm's comes before these reports. Find the order by its OrderID.
    steps:
      - routine: order
      - {routine: supervise_order, with: {id: OrderID}}
      - {routine: quote_parameters, when: sends_quotes}
      - {routine: quote, when: sends_quotes}
      - {routine: supervise_quote, when: sends_quotes}
      - {routine: deregister, when: sends_quotes}

  - id: ZORD08
    title: Identify other traders' orders and trades
    assisted: true
    mandatory: false
    scope: privileged
    entry: ZCNX01 has passed, as a privileged trader.
    note: >-
      Quotes are included unless the profile has quoting = N. The guide does not say how another trader's quote is
      announced, so AI with 297=0 and 8 with 150=0 both pass.
    proves: A privileged trader sees the whole member's orders, quotes and trades, and whose they are.
    pitfalls: The originating trader is in the Parties block. Counting these as the session's own doubles the position.
    steps:
      - do: Have another trader of the member enter an order.
        exchange: {action: enter_order, instrument: $main.id, side: Buy, quantity: $quantity, price: $bid, colleague: true}
        say: Please enter an order as trader {colleague} of {member} to buy {quantity} {main.id} at {bid}.
        expect: {pattern: entered, as: order, NoPartyIDs: &theirs [{PartyID: $colleague}]}
        record: [OrderID]
      - do: Have part of it traded.
        exchange: {action: trade_against, order_id: $order.OrderID, quantity: $part}
        say: Please trade {part} against order {order.OrderID}.
        expect: {pattern: part_fill, for: order, NoPartyIDs: *theirs}
      - do: Have the rest traded.
        exchange: {action: trade_against, order_id: $order.OrderID}
        say: Please trade the remaining {rest} of order {order.OrderID}.
        expect: {pattern: last_fill, for: order, NoPartyIDs: *theirs}
      - do: Have the other trader enter a quote.
        when: sends_quotes
        exchange: {action: enter_quote, instrument: $main.id, quantity: $quantity, bid: $bid, offer: $offer}
        say: Please enter a quote as trader {colleague} of {member} in {main.id}, {quantity} each side at {bid} and {offer}.
        expect:
          one_of: [{message: QuoteStatusReport, QuoteStatus: Accepted, Symbol: {optional: $main.id}}, entered]
          as: quote
          NoPartyIDs: *theirs
      - do: Have part of its bid traded.
        when: sends_quotes
        exchange: {action: trade_quote, instrument: $main.id, side: Buy, quantity: $part, colleague: true}
        say: Please sell {part} to that quote.
        expect: {pattern: part_fill, for: quote, NoPartyIDs: *theirs}
      - do: Have the rest of the bid traded.
        when: sends_quotes
        exchange: {action: trade_quote, instrument: $main.id, side: Buy, colleague: true}
        say: Please sell another {rest} to that quote.
        expect: {pattern: last_fill, for: quote, NoPartyIDs: *theirs}
      - do: Have what is left of the quote taken down.
        when: sends_quotes
        setup: true
        exchange: {action: cancel_quote, instrument: $main.id, colleague: true}
        say: Please cancel the quote of trader {colleague} in {main.id}.

  - id: ZORD09
    title: Modify an order
    proves: The application can change a live order.
    pitfalls: OrderQty is the new total, not the amount left. A new price loses the order's place in the queue.
    steps:
      - routine: order
      - do: Change its price and quantity.
        send: {template: modify, for: order, Price: $it.Price + main.tick, OrderQty: $it.OrderQty + 1}
        expect: {pattern: modified, for: order}

  - id: ZORD10
    title: Identify a cancelled trade
    assisted: true
    entry: ZORD04 has passed.
    proves: The application takes back a trade that Market Supervision cancels.
    pitfalls: The report comes for an order that is already done, and the quantity does not return to the book.
    steps:
      - routine: traded_order
      - do: Have Market Supervision cancel the trade.
        exchange: {action: bust_trade, trade_id: $trade_id}
        say: Please cancel trade {trade_id}, on order {order.OrderID}.
        expect: {message: ExecutionReport, for: order, ExecType: TradeCancel, TrdType: Supervision, LastQty: {optional: $fill.LastQty}}

  - id: ZORD11
    title: Identify a modified trade
    assisted: true
    entry: ZORD04 has passed.
    proves: The application replaces a trade that Market Supervision changes.
    pitfalls: The change comes as 150=F, like a new fill. Only 828=24 with 829=9000 tells it apart.
    steps:
      - routine: traded_order
      - do: Have Market Supervision change the trade's price.
        exchange: {action: amend_trade, trade_id: $trade_id, price: $fill.LastPx - main.tick}
        say: Please change the price of trade {trade_id}, on order {order.OrderID}, to {fill.LastPx - main.tick}.
        expect: {pattern: fill, for: order, TrdType: Supervision, TrdSubType: Amended, LastPx: $fill.LastPx - main.tick}
        record: [TradeMatchID]
