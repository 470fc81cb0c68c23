section: Order state matrices, unsolicited changes
scope: restatements
assisted: true
cases:
  - id: RST-01
    title: Quantity reduced by the counterparty
    proves: The firm applies a smaller quantity that it did not ask for.
    pitfalls: A restatement keeps the ClOrdID. It is not the answer to any amendment.
    steps:
      - routine: order
      - do: Have its quantity reduced to {lot}.
        say: Please reduce our order {order.OrderID} to {lot}.
        exchange: {action: restate_order, order_id: $order.OrderID, quantity: $lot}
        expect: {pattern: restated, for: order, LeavesQty: $lot}
        record: [ExecRestatementReason]
      - routine: fill

  - id: RST-02
    title: Order repriced by the counterparty
    proves: The firm applies a new limit that it did not ask for.
    pitfalls: The next amendment must start from the new price, or it puts the old one back.
    steps:
      - routine: order
      - do: Have its price lowered by a tick.
        say: Please reprice our order {order.OrderID} to {entered(order).Price - main.tick}.
        exchange: {action: restate_order, order_id: $order.OrderID, price: $order.Price - main.tick}
        expect: {pattern: restated, for: order, Price: {optional: $entered(order).Price - main.tick}}
        record: [ExecRestatementReason, Price]
      - routine: cancel

  - id: RST-03
    title: Order suspended and released
    proves: A suspended order is kept off the book, and trades again once it is released.
    pitfalls: Suspended is not finished. The order is still the firm's exposure.
    steps:
      - routine: order
      - do: Have the order suspended.
        say: Please suspend our order {order.OrderID}.
        exchange: {action: suspend_order, order_id: $order.OrderID}
        expect: {message: ExecutionReport, for: order, OrdStatus: Suspended}
      - do: Have it released.
        say: Please release our order {order.OrderID}.
        exchange: {action: release_order, order_id: $order.OrderID}
        expect: {message: ExecutionReport, for: order, ExecType: [New, Restated], OrdStatus: New}
      - routine: fill

  - id: RST-04
    title: Good-till-cancel order renewed on the next day
    scope: [restatements, lasting]
    proves: An order that outlives the day is restated the next morning, with its fills kept.
    pitfalls: The restatement names an order from yesterday, which software that starts each day empty does not know.
    steps:
      - {routine: order, with: {what: a good-till-cancel order}, send: {template: order, as: order, must: {TimeInForce: GTC}}}
      - routine: part_fill
      - do: Have the next day begun.
        say: Please end the trading day and start the next, keeping our session up.
        exchange: next_day
        expect: {pattern: restated, for: order, OrdStatus: PartiallyFilled}
        record: [ExecRestatementReason, CumQty]
      - routine: cancel
