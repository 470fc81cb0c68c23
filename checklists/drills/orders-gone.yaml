order: 70
title: Our orders have vanished
checklist: lse-fix
vary:
  bought: [200, 300, 800]
  sold: [400, 600, 900]
stage:
  - {do: Log on., session: logon}
  - {do: Rest a buy order., send: {template: limit_order, as: buy, OrderQty: <bought>, DisplayQty: <bought>}, expect: rests}
  - do: Rest a sell order.
    send: {template: limit_order, as: sell, Side: Sell, Price: $passive_sell, OrderQty: <sold>, DisplayQty: <sold>}
    expect: rests
  - do: A part of it trades.
    say: Trade against it.
    exchange: {action: trade_against, order_id: $sell.OrderID, quantity: 100}
    expect: {pattern: trades, for: sell}
  - {do: The network fails., say: Cut the line., exchange: {action: cut_line, gateway: trading}, expect: {line: closed}}
  - {do: The firm logs on again., session: logon, expect: [{line: up}]}
  - {do: The orders are gone., expect: {message: ExecutionReport, ExecType: Expired, count: 2}}
complaint: We had a buy and a sell working. Neither is in the market now, and nobody here cancelled them. We want them back.
task: Put back what was still open of both orders, at the same prices.
goal:
  all:
    - {pattern: rests, Side: Buy, SecurityID: $main.id, Price: $passive_buy, OrderQty: <bought>}
    - {pattern: rests, Side: Sell, SecurityID: $main.id, Price: $passive_sell, OrderQty: $<sold> - 100}
hints:
  - Read the messages in order. What happened to the line just before the two last reports?
  - This user has cancel on disconnect. Expired orders never return, so they must be entered anew. Press 3 to see what had been filled.
  - Choose each order (→) and send it again with e, the buy for <bought> and the sell for {<sold> - 100}. Change DisplayQty along with OrderQty.
lesson: The line dropped, and cancel on disconnect expired the orders. Enter only what was left, or the client trades too much.
