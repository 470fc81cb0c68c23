cases:
  - id: MIT-129
    title: Cancel on disconnect
    section: 4.2.35
    note: The orders come back as expired, where the guide says cancelled. Both are accepted. The guide's MIT-007 means a logon.
    proves: The venue pulls the firm's orders when the line is lost, and the firm learns of each afterwards.
    pitfalls: The staff must have switched the feature on for this user. On FIX a logon that resets the numbers can lose the reports. On native each order needs AutoCancel, and the reports come only from the recovery channel.
    steps:
      - routine: resting_order
        each: [first, second, third]
        with: {as: <each>, which: a <each>}
      - do: Drop the line, or log out.
        session: {action: drop, or_logout: true}
      - do: Log on again.
        session: logon
      - do: See that each order was taken off the book.
        only: lse-fix
        expect:
          all: [{for: first}, {for: second}, {for: third}]
          message: ExecutionReport
          ExecType: [Expired, Canceled]
        record: [OrderID]
      - {routine: heartbeating, only: lse-native}
      - {routine: recovery_logon, only: lse-native}
      - routine: download
        only: lse-native
        with: {last: third, orders: [{for: first}, {for: second}, {for: third}]}
      - {routine: recovery_logout, only: lse-native}

  - id: MIT-130
    title: The staff cancel an order
    section: 4.2.36
    assisted: true
    note: The guide has the firm confirm that the message arrived. The blotter shows it.
    proves: The firm takes in a cancel that it did not ask for.
    pitfalls: The report carries the order's own ClOrdID and no original one, so matching it to a request fails.
    steps:
      - routine: resting_order
      - do: Have the staff cancel it.
        say: Please cancel order {order.OrderID} in {main.id}.
        exchange: {action: cancel_order, order_id: $order.OrderID}
        expect:
          - {pattern: cancelled_by_staff, for: order}
          - {state: $not row(order).live, means: the blotter shows it as gone}

  - id: MIT-131
    title: The staff cancel a quote
    section: 4.2.37
    assisted: true
    scope: quotes
    note: On FIX the specification reports this in a quote status report, and the guide in execution reports. Both are accepted.
    proves: The firm takes in the removal of its quote by the exchange.
    pitfalls: The message names the firm's last id for the quote, and no instrument.
    steps:
      - routine: executable_quote
      - do: Have the staff cancel it.
        say: Please cancel quote {quote_id} in {main.id}.
        exchange: {action: cancel_quote, quote_id: $quote_id}
        expect:
          - {pattern: quote_removed, for: quote}
          - {state: $not row(quote).live, means: the blotter shows it as gone}

  - id: MIT-132
    title: The staff cancel trades
    section: 4.2.38
    assisted: true
    note: After the first trade cancel, the guide has a cancel and the specification a restatement. Both are accepted.
    proves: The firm undoes a cancelled trade, both on a filled order and on one that is still live.
    pitfalls: The cancelled quantity does not go back on the book. The order shrinks by it.
    steps:
      - {routine: no_offers, with: {price: middle}}
      - routine: liquidity
      - do: Enter an order that fills whole.
        send: {template: limit_order, as: whole, Price: $middle}
        expect: {pattern: filled, as: fill}
        record: [TradeMatchID, OrderID, ClOrdID]
      - do: Have the staff cancel the trade.
        say: Please cancel trade {fill.TradeMatchID} in {main.id}.
        exchange: {action: bust_trade, trade_id: $fill.TradeMatchID}
        expect:
          - {message: ExecutionReport, for: whole, ExecType: TradeCancel, ExecRefID: $fill.ExecID}
          - {message: ExecutionReport, for: whole, ExecType: [Canceled, Restated]}
      - routine: liquidity
      - do: Enter an order that fills in part.
        send: {template: limit_order, as: part, Price: $middle, OrderQty: $3 * lot, DisplayQty: $3 * lot}
        expect: {pattern: trades, OrdStatus: PartiallyFilled, as: fill}
        record: [TradeMatchID, OrderID, ClOrdID]
      - do: Have the staff cancel that trade too.
        say: Please cancel trade {fill.TradeMatchID} in {main.id}.
        exchange: {action: bust_trade, trade_id: $fill.TradeMatchID}
        expect:
          - {message: ExecutionReport, for: part, ExecType: TradeCancel, ExecRefID: $fill.ExecID}
          - {pattern: shrunk, for: part}
