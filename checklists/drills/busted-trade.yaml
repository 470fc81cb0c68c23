order: 60
title: The position has shrunk
checklist: lse-fix
vary:
  busted: [first, middle_one, last]
  size: [100, 200, 500]
stage:
  - {do: Log on., session: logon}
  - do: Enter an order.
    send: {template: limit_order, as: order, OrderQty: $3 * <size>, DisplayQty: $3 * <size>}
    expect: rests
  - do: A third of it trades.
    each: [first, middle_one, last]
    say: Trade against it.
    exchange: {action: trade_against, order_id: $order.OrderID, quantity: <size>}
    expect: {pattern: trades, for: order, as: <each>}
  - do: One trade is cancelled.
    say: Bust it.
    exchange: {action: bust_trade, trade_id: $<busted>.TradeMatchID}
    expect: [{message: ExecutionReport, ExecType: TradeCancel}, {message: ExecutionReport, ExecType: [Canceled, Restated]}]
complaint: We bought {3 * <size>} in three fills, and clearing says that we hold {2 * <size>}. Which of us is wrong?
task: Tell the back office which trade to take out.
question: {ask: "What is the id of the trade that no longer stands?", answer: $<busted>.TradeMatchID}
hints:
  - Not every report after an order is a fill. Read the ones that follow the third.
  - ExecType H cancels the earlier fill that its ExecRefID names.
  - Press 5 for the Trades pane. One row is marked Busted.
lesson: The exchange had cancelled a trade. Software that ignores ExecType H carries a position that does not exist.
