order: 40
title: One contract takes no orders
checklist: meff-fix
vary:
  pair: [{halted: main, open: call}, {halted: call, open: higher_call}, {halted: higher_call, open: main}]
  size: [15, 25, 40]
stage:
  - {do: Log on., session: logon}
  - do: The contract is halted.
    say: Halt it.
    exchange: {action: halt, instrument: <halted>}
    expect: {message: SecurityStatus, Symbol: $<halted>.id, SecurityTradingStatus: NotTradable}
  - do: Another contract trades as usual.
    send: {template: order, Symbol: $<open>.id, Price: $<open>.reference - 5 * <open>.tick}
    expect: accepted
  - do: The order is refused.
    send: {template: order, as: order, Symbol: $<halted>.id, Price: $<halted>.reference - 5 * <halted>.tick, OrderQty: <size>}
    expect: {refused: true}
complaint: Our order for <size> was refused. We have checked the price and the size twice, and our other order is working.
task: Get that order on the book, on the same terms.
goal: {message: ExecutionReport, ExecType: New, Symbol: $<halted>.id, Side: Buy, OrderQty: <size>, Price: $order.Price}
hints:
  - Choose the refusal and press i. Did the venue say anything about that contract earlier?
  - Nothing is wrong with the order. Look at its contract from the exchange's seat (k).
  - In the seat, click {<halted>.id} and press h. A refused order is not kept, so choose it here (→) and send it again with e.
lesson: The contract was halted, and the venue had said so. Orders refused in a halt are not queued, and must be sent again.
