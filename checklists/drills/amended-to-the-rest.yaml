order: 170
title: An amendment lost us shares
checklist: fix44
vary:
  filled: [100, 200, 300]
  wanted: [400, 500]
stage:
  - {do: Log on., session: logon}
  - {do: Enter an order., send: {template: order, as: order, OrderQty: 1000}, expect: accepted}
  - do: A part of it trades.
    say: Trade against it.
    exchange: {action: trade_against, order_id: $order.OrderID, quantity: <filled>}
    expect: {pattern: trades, for: order}
  - {do: The client sends what it wants left., send: {template: amend, for: order, OrderQty: <wanted>}, expect: replaced}
complaint: We amended our order so that <wanted> would be left to buy. Your book shows only {<wanted> - <filled>}. Where is the rest?
task: Amend the order so that <wanted> are open.
goal: {pattern: replaced, OrderID: $order.OrderID, LeavesQty: <wanted>}
hints:
  - Read OrderQty, CumQty and LeavesQty in the last ExecutionReport.
  - An amendment's OrderQty is the whole order, with what has traded. It is not what should stay open.
  - Choose the order, press a, and set OrderQty to {<wanted> + <filled>}.
lesson: OrderQty is CumQty plus LeavesQty. FIX amends the total, so that a fill which crosses the request is never bought twice.
