order: 100
title: A fill that never came
checklist: meff-binary
vary:
  earlier: [1, 2, 3]
  traded: [3, 4, 7]
stage:
  - {do: Log on., session: logon}
  - {do: Register the client data., send: client_data, expect: client_data_accepted}
  - do: Enter other orders.
    send: {template: order, Price: $bid - main.tick, times: <earlier>}
    expect: {message: OrderStatus, for: any, count: <earlier>}
  - {do: Enter the order., send: {template: order, as: order}, expect: accepted}
  - {do: The next message will be lost., say: Lose it., exchange: {action: lose_messages, gateway: trading, count: 1}}
  - do: The order trades.
    say: Trade against it.
    exchange: {action: trade_against, order_id: $order.SecondaryOrderID, quantity: <traded>}
  - {do: Enter one more., send: {template: order, as: later, Side: Sell, Price: $offer}, expect: accepted}
complaint: Clearing has us buying <traded> on order {order.SecondaryOrderID}. Our screen shows no fill at all, and the session has been up all day.
task: Have the venue deliver the missing fill.
goal: {pattern: fill, for: order, LastQty: <traded>, SequenceNumber: $later.SequenceNumber - 1}
hints:
  - The seat (k) shows that the trade is real. Back here, press 2 and read the SequenceNumber of the venue's last two reports.
  - A number is missing. This protocol has no resend request, but each logon says which number to resume from.
  - "Log out with L and log on again. The logon asks for everything from {later.SequenceNumber - 1}, the missing number."
lesson: A message was lost and the numbers skipped. On MEFF's binary server, a logon that asks for the missing number replays from it.
