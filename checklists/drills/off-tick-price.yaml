order: 30
title: One order is refused
checklist: lse-fix
vary:
  side: [{side: Buy, verb: buy, base: passive_buy, ticks: 0}, {side: Sell, verb: sell, base: passive_sell, ticks: 1}]
  odd: [0.01, 0.02, 0.03, 0.04]
  size: [200, 300, 700, 1200]
stage:
  - {do: Log on., session: logon}
  - {routine: resting_order, with: {as: earlier}}
  - do: The price is between two ticks.
    send: {template: limit_order, as: order, Side: <side>, Price: $<base> + <odd>, OrderQty: <size>, DisplayQty: <size>}
    expect: {message: ExecutionReport, ExecType: Rejected}
complaint: Our client wants to <verb> <size> at {order.Price} and no worse. It bounces, though our last order went straight in.
task: Get the order on the book, as near to the client's limit as is allowed.
goal: {pattern: rests, Side: <side>, OrderQty: <size>, SecurityID: $main.id, Price: $<base> + <ticks> * main.tick}
hints:
  - Choose the red report and press i. Then compare the two orders' prices.
  - Prices in this instrument go in steps of {main.tick}. A buyer's limit may only be rounded down, and a seller's up.
  - Choose the refused order (→), press e, and change its Price to {<base> + <ticks> * main.tick}.
lesson: The price was not on a tick. Round it away from the market, so that the client never gets worse than their limit.
