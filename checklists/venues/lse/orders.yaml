cases:
  - id: MIT-100
    title: Limit order in an auction
    section: 4.2.1
    scope: auctions
    needs: {phase: opening_auction}
    proves: A limit order waits through an auction call and trades when the book uncrosses.
    pitfalls: Nothing trades until the call ends, and then only if an opposite order crosses it.
    steps:
      - do: Enter a day limit order during the call, priced to trade.
        send: {template: day_order, as: order, Price: $aggressive_buy}
        expect: rests
        record: [OrderID, ClOrdID]
      - routine: uncrossing

  - id: MIT-101
    title: Market order in an auction
    section: 4.2.2
    scope: auctions
    needs: {phase: opening_auction}
    proves: An order with no price rests during a call and trades at the uncrossing price.
    pitfalls: Software that expects every market order to fill at once takes the plain acknowledgement for an error.
    steps:
      - do: Enter a market order during the call.
        send: {template: market_order, as: order}
        expect: rests
        record: [OrderID, ClOrdID]
      - routine: uncrossing

  - id: MIT-102
    title: Market order
    section: 4.2.3
    proves: A market order trades at once with what is on the book.
    pitfalls: With nothing on the other side it expires. The first report may be the fill, with no acknowledgement before it.
    steps:
      - routine: liquidity
      - do: Enter a market order.
        send: market_order
        expect: trades
        record: [OrderID, ClOrdID]

  - id: MIT-103
    title: Passive-only limit order
    section: 4.2.4
    note: The guide prints status 6 for the expiry. Only native reports use 6, and FIX has C. The reason in words is optional on FIX, and a native report has no room for it.
    proves: A passive-only order rests when it can, and expires rather than take a visible order.
    pitfalls: The refusal comes as an expiry and not as a reject, with the reason beside it.
    steps:
      - {routine: no_offers, with: {price: passive_buy}}
      - do: Enter a passive-only buy order that can rest.
        send:
          template: day_order
          must: {PassiveOnlyOrder: [NoVisibleMatch, NewBest, JoinBest, WithinOneLevel, WithinTwoLevels]}
        expect: rests
        record: [OrderID, ClOrdID]
      - routine: liquidity
      - do: Enter a passive-only buy order above the sell price.
        send: {template: limit_order, must: {PassiveOnlyOrder: JoinBest, Side: Buy}, Price: $middle + main.tick}
        expect: would_trade
        record: [OrderID, ClOrdID, Text]

  - id: MIT-104
    title: Aggressive limit order
    section: 4.2.5
    proves: An immediate-or-cancel or fill-or-kill order trades without resting.
    pitfalls: If its price does not reach the other side, it expires with nothing filled.
    steps:
      - routine: liquidity
      - do: Enter a limit order that must trade at once.
        send: {template: limit_order, must: {TimeInForce: [IOC, FOK]}, Price: $middle}
        expect: trades
        record: [OrderID, ClOrdID]

  - id: MIT-104A
    title: Passive limit order
    section: 4.2.6
    proves: A plain day order rests on the book.
    pitfalls: A price that crosses the spread trades instead. Check the reference price in the profile.
    steps:
      - do: Enter a day order away from the market, without the passive-only flag.
        send: {template: day_order, must: {PassiveOnlyOrder: ["Off", {absent: true}]}}
        resting: main
        expect: rests
        record: [OrderID, ClOrdID]

  - id: MIT-105
    title: At-the-close offset order
    section: 4.2.7
    scope: auctions
    needs: {phase: closing_auction}
    proves: An order priced in basis points from the reference price is taken for the closing auction.
    pitfalls: Sent before the closing call, it is parked. The offset is in basis points and not in ticks.
    steps:
      - routine: offset_order

  - id: MIT-105a
    title: Amend an offset order
    section: 4.2.8
    scope: auctions
    needs: {phase: closing_auction}
    proves: An offset order can be amended while it waits for the close.
    pitfalls: The amendment must not add a limit price that the order did not have.
    steps:
      - routine: offset_order
      - do: Change its offset.
        send: {template: offset_amend, for: order}
        expect: amended
        record: [OrderID, ClOrdID]

  - id: MIT-106
    title: Order from an algorithm
    section: 4.2.9
    proves: The MiFID II flag for algorithmic orders is set in a form that the venue takes.
    pitfalls: On FIX the flag is an entry of a repeating group, and needs both its type and its value. On native it is bit 2 of MiFIDFlags.
    steps:
      - {routine: flagged_order, with: {template: algorithm_order, words: made by an algorithm}}

  - id: MIT-107
    title: Liquidity provision order
    section: 4.2.10
    proves: The MiFID II flag for market making is set in a form that the venue takes.
    pitfalls: It is easily swapped with the algorithm flag, which sits beside it.
    steps:
      - {routine: flagged_order, with: {template: liquidity_order, words: liquidity provision}}

  - id: MIT-108
    title: Direct electronic access order
    section: 4.2.11
    proves: An order that a client sent through the member's connection is marked as such.
    pitfalls: On FIX this flag is a field of its own, outside the group that holds the other two. On native it is bit 0 of MiFIDFlags.
    steps:
      - {routine: flagged_order, with: {template: dea_order, words: direct electronic access}}

  - id: MIT-109
    title: Mid-price pegged order
    section: 4.2.12
    scope: special_orders
    proves: An order that follows the middle of the spread is accepted.
    pitfalls: It is always hidden, and is parked while the book has no bid or no offer.
    steps:
      - do: Enter a pegged order.
        send: pegged_order
        expect: accepted_or_parked
        record: [OrderID, ClOrdID]

  - id: MIT-110
    title: Stop order
    section: 4.2.13
    scope: special_orders
    proves: A stop order becomes a market order, and trades, once the last price reaches its stop.
    pitfalls: It stays parked until a trade sets it off. Orders at the stop price are not enough.
    steps:
      - {routine: liquidity, with: {size: $2 * lot}}
      - do: Trade half of it, to put the last price beyond the stop.
        setup: true
        send: {template: limit_order, Price: $middle}
        expect: filled
      - do: Enter a stop order to buy.
        send: {template: order, must: {OrdType: Stop, StopPx: {above: 0}}, StopPx: $passive_buy}
        expect: trades
        record: [OrderID, ClOrdID]

  - id: MIT-111
    title: Stop-limit order
    section: 4.2.14
    scope: special_orders
    proves: An order with both a stop price and a limit is accepted.
    pitfalls: It needs both prices. Until it is set off, its status is suspended and not new.
    steps:
      - do: Enter a stop-limit order to buy.
        send:
          template: order
          must: {OrdType: StopLimit, StopPx: {above: 0}, Price: {above: 0}}
          StopPx: $passive_sell
          Price: $passive_sell
        expect: accepted_or_parked
        record: [OrderID, ClOrdID]

  - id: MIT-112
    title: Hidden order
    section: 4.2.15
    scope: special_orders
    proves: An order that shows no quantity is accepted.
    pitfalls: A hidden order must be large in scale for the instrument. Raise the profile's block size if it is refused.
    steps:
      - do: Enter a large order with nothing on show.
        send: {template: limit_order, must: {DisplayQty: 0}, OrderQty: $block}
        expect: accepted
        record: [OrderID, ClOrdID]

  - id: MIT-113
    title: Iceberg order
    section: 4.2.16
    scope: special_orders
    note: The guide has two reports for the last trade. The peak and the hidden part may each fill in several.
    proves: An iceberg refills under a new public id, and a trade beyond its peak is reported in parts.
    pitfalls: The public order id changes at each refill, while the OrderID stays. Track the order by the latter.
    steps:
      - do: Rest a sell order that shows a fifth of its size.
        send:
          template: limit_order
          as: iceberg
          check: $0 < message.DisplayQty < message.OrderQty
          means: part of the order is on show
          Side: Sell
          Price: $middle
          OrderQty: $10 * lot
          DisplayQty: $2 * lot
        resting: main
        expect: {pattern: rests, as: first, DisplayQty: {optional: $sent.DisplayQty}}
        record: [OrderID, MDEntryID, ClOrdID]
      - do: Buy exactly the quantity on show.
        send: {template: limit_order, must: {OrderQty: $peak}, DisplayQty: $peak, Price: $middle}
        expect:
          all:
            - - {pattern: trades, for: iceberg, total: {LastQty: $peak}}
              - message: ExecutionReport
                for: iceberg
                ExecType: Restated
                DisplayQty: {optional: $peak}
                MDEntryID: {not: $first.MDEntryID}
            - {pattern: filled, Side: $sent.Side}
        record: {New public order id: $iceberg.MDEntryID}
      - do: Buy more than is on show.
        send: {template: limit_order, must: {OrderQty: {above: $peak}}, OrderQty: $3 * lot, DisplayQty: $3 * lot, Price: $middle}
        expect:
          - {pattern: trades, for: iceberg, total: {LastQty: $peak}}
          - {pattern: trades, for: iceberg}
      - do: See it refill again.
        when: $iceberg.LeavesQty > 0
        expect: {message: ExecutionReport, for: iceberg, ExecType: Restated}
        record: {New public order id: $iceberg.MDEntryID}

  - id: MIT-114
    title: Randomised iceberg order
    section: 4.2.17
    scope: special_orders
    proves: An iceberg whose refills vary in size is accepted and trades.
    pitfalls: Reports do not echo the random setting, and it must be repeated on every amendment.
    steps:
      - routine: liquidity
      - do: Enter a randomised iceberg that trades in part.
        send: {template: random_iceberg, Price: $middle, OrderQty: $10 * lot, DisplayQty: $2 * lot}
        expect: {pattern: trades, OrdStatus: [PartiallyFilled, Filled]}
        record: [OrderID, ClOrdID]

  - id: MIT-115
    title: Named order
    section: 4.2.18
    scope: special_orders
    proves: An order can show the firm's name to the market.
    pitfalls: Only some segments, and only their market makers, may use it.
    steps:
      - do: Enter a named order.
        send: named_order
        expect: accepted
        record: [OrderID, ClOrdID]

  - id: MIT-116
    title: Amend an order
    section: 4.2.19
    proves: A resting order takes a new quantity and price, and keeps its OrderID.
    pitfalls: An amendment needs a fresh ClOrdID, and must leave out fields that only a new order may carry.
    steps:
      - routine: resting_order
      - do: Change its quantity and price.
        send: {template: amend, for: order, OrderQty: $2 * it.OrderQty, DisplayQty: $2 * it.OrderQty, Price: $it.Price + main.tick}
        expect: {pattern: amended, OrderID: $order.OrderID}
        record: [OrderID, ClOrdID]

  - id: MIT-117
    title: Cancel an order
    section: 4.2.20
    proves: A resting order can be taken off the book.
    pitfalls: The cancel must name the order's instrument and side, as well as its id.
    steps:
      - routine: resting_order
      - do: Cancel it.
        send: {template: cancel, for: order}
        expect: {pattern: cancelled, for: order}
        record: [OrderID, ClOrdID]
