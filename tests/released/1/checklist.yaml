format: 1
id: released-smoke-test
title: Morning smoke test
extends: lse-fix
cases:
  - id: S-1
    title: Have an order cancelled
    steps:
      - do: Place a buy order that rests on the book.
        send: {template: limit_order, as: order, Price: $passive_buy}
        expect: {message: ExecutionReport, for: order, ExecType: New}
        record: [OrderID, ClOrdID]
      - do: Have the staff cancel it.
        say: Please cancel {order.OrderID}.
        exchange: {action: cancel_order, order_id: $order.OrderID}
        expect: [{pattern: cancelled, for: order}, {state: $not row(order).live}]
      - routine: resting_order
