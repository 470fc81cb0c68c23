section: Order state matrices, vanilla orders
cases:
  - id: ORD-01
    title: Limit order to buy
    mandatory: true
    proves: A day limit order is accepted and given an OrderID.
    pitfalls: A Pending New report is not the acceptance. Wait for ExecType 0.
    steps:
      - {routine: order, send: {template: day_order, as: order, must: {Side: Buy}}}

  - id: ORD-02
    title: Limit order to sell
    mandatory: true
    proves: A sell order is accepted like a buy.
    pitfalls: Where short sales must be marked, Side is 5 and not 2.
    steps:
      - routine: order
        with: {what: a sell order that rests on the book}
        send: {template: day_order, as: order, Price: $passive_sell, must: {Side: Sell}}

  - id: ORD-03
    title: Limit order that trades on entry
    evident: "$[r.time for r in messages('ExecutionReport') if r.OrderID == order.OrderID and r.LeavesQty < r.OrderQty][0] - [r.time for r in messages('ExecutionReport') if r.OrderID == order.OrderID][0] <= 0.002"  # filled at once
    scope: own_trades
    proves: An order that crosses the spread is filled at its limit or better.
    pitfalls: The first report may be the fill, with no acknowledgement before it.
    steps:
      - routine: own_offer
      - do: Enter a buy order at the offer's price.
        send: {template: day_order, as: order, Price: $main.reference}
        expect: filled
        record: [OrderID, ExecID, LastPx]

  - id: ORD-04
    title: Market order
    scope: own_trades
    proves: An order with no price trades with what is on the book.
    pitfalls: A Price left over from the last order makes a market order invalid.
    steps:
      - routine: own_offer
      - do: Enter a market order to buy.
        send: market_order
        expect: filled
        record: [OrderID, ExecID, LastPx]

  - id: ORD-05
    title: Stop order
    scope: stops
    proves: A stop order is accepted, waits, and can be cancelled before it is set off.
    pitfalls: It needs StopPx and no Price. Some counterparties report it as suspended while it waits.
    steps:
      - do: Enter a stop order to buy, above the market.
        send: {template: order, as: order, Price: "", StopPx: $passive_sell, must: {OrdType: Stop, StopPx: {above: 0}}}
        resting: main
        expect: &waiting {message: ExecutionReport, ExecType: [New, Suspended]}
        record: [OrderID, ClOrdID]
      - routine: cancel

  - id: ORD-06
    title: Stop-limit order
    scope: stops
    proves: An order with both a stop price and a limit is accepted, and can be cancelled.
    pitfalls: It needs both prices. A limit below a buy order's stop may be refused.
    steps:
      - do: Enter a stop-limit order to buy, above the market.
        send:
          template: order
          as: order
          StopPx: $passive_sell
          Price: $passive_sell
          must: {OrdType: StopLimit, StopPx: {above: 0}, Price: {above: 0}}
        resting: main
        expect: *waiting
        record: [OrderID, ClOrdID]
      - routine: cancel

  - id: ORD-07
    title: Resting order filled
    evident: "$[r.time for r in messages('ExecutionReport') if r.OrderID == order.OrderID and r.LeavesQty < r.OrderQty][0] - [r.time for r in messages('ExecutionReport') if r.OrderID == order.OrderID][0] > 0.002"  # filled after it rested
    mandatory: true
    assisted: true
    proves: A resting order closes when its fills reach its quantity.
    pitfalls: One trade may be reported in several fills. Only OrdStatus 2 says that the order is done.
    steps: [{routine: order}, {routine: fill}]

  - id: ORD-08
    title: Resting order filled in parts
    mandatory: true
    assisted: true
    proves: CumQty, LeavesQty and OrdStatus follow an order through partial fills to the last.
    pitfalls: LastQty is this fill alone. Adding up CumQty counts the earlier fills again.
    steps:
      - routine: order
      - routine: part_fill
      - {routine: part_fill, do: "Have another {lot} filled."}
      - {routine: fill, with: {what: the rest}}

  - id: ORD-09
    title: Part-filled order done for the day
    assisted: true
    proves: Done for Day ends the order's trading and keeps what has filled.
    pitfalls: It is neither a cancel nor a fill, and software that knows only those leaves the order open.
    steps:
      - routine: order
      - routine: part_fill
      - do: Have the order closed for the day.
        say: Please report our order {order.OrderID} as done for the day.
        exchange: {action: done_for_day, order_id: $order.OrderID}
        expect: {message: ExecutionReport, for: order, ExecType: DoneForDay}
        record: [CumQty]
