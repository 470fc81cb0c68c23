order: 180
title: Filled after we cancelled
checklist: fix42
vary:
  first: [100, 200]
  crossing: [100, 300, 400]
stage:
  - {do: Log on., session: logon}
  - {do: Enter an order., send: {template: order, as: order, OrderQty: 900}, expect: accepted}
  - do: A part of it trades.
    say: Trade against it.
    exchange: {action: trade_against, order_id: $order.OrderID, quantity: <first>}
    expect: {pattern: trades, for: order}
  - {do: A seller is on the way., say: Fill before the cancel., exchange: {action: fill_before_cancel, gateway: trading, quantity: <crossing>}}
  - {do: The client cancels., send: {template: cancel, for: order}, expect: {pattern: cancelled, for: order}}
complaint: We had bought <first> when we cancelled, and closed the order in our system there and then. Now clearing shows more. Bust it!
task: Tell them what they really bought.
question: {ask: "How many shares did the order buy in all?", answer: $<first> + <crossing>}
hints:
  - Look at what came between the client's cancel request and the venue's answer.
  - An order is live until the venue reports it cancelled. A fill may cross the request on the wire, and it stands.
  - Read CumQty in the report that says Canceled.
lesson: A cancel is only a request. The client must keep taking fills until the Canceled report, whose CumQty is the last word.
