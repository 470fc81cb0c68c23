order: 110
title: Filled for more than we asked
checklist: smartpool
vary:
  first: [430, 470, 560]
  then: [100, 200]
stage:
  - {do: Log on., session: logon}
  - {do: Enter an order., send: {template: peg, as: order, OrderQty: 800}, expect: accepted}
  - do: A part of it trades.
    each: [<first>, <then>]
    say: Trade against it.
    exchange: {action: trade_against, order_id: $order.OrderID, quantity: <each>}
    expect: {message: OrderFill, for: order}
  - {do: The gateway fails., say: Fail over., exchange: {action: fail_over, gateway: trading}, expect: {line: closed}}
  - {do: The firm logs on again., session: logon}
  - do: The new gateway repeats what it is unsure of.
    say: Repeat them.
    exchange: {action: repeat_messages, gateway: trading, count: 2}
    expect: {message: OrderFill, replayed: true, count: 2}
complaint: After your outage our system shows {2 * (<first> + <then>)} bought on an order for 800. Do we have to sell the difference?
task: Tell them what is really left to buy.
question: {ask: "How many shares of the order have not traded?", answer: $800 - <first> - <then>}
hints:
  - Compare the fills from before the line closed with those after the new logon.
  - A repeat has a new MsgSeqNum, but the same trade id as the first time. It is no new trade.
  - Add up the fills that are not marked as duplicates, or press 5 for the Trades pane. Take that from 800.
lesson: After a failover the venue repeats what it cannot be sure was delivered. Tell repeats by their ids, and book each once.
