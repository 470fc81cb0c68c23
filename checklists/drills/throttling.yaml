order: 80
title: Part of a basket is missing
checklist: lse-native
vary:
  limit: [3, 4, 5]
  over: [1, 2]
  size: [100, 300, 600]
stage:
  - {do: Log on., session: logon}
  - {do: The user has a low limit., say: Set the limit., exchange: {action: throttle, gateway: trading, per_second: <limit>}}
  - do: The basket goes in one burst.
    send: {template: limit_order, times: $<limit> + <over>, OrderQty: <size>, DisplayQty: <size>}
    expect: {all: [{pattern: rests, count: <limit>}, {message: Reject, count: <over>}], for: any}
complaint: We sent a basket of {<limit> + <over>} orders, all alike, and only some are working. It never happens when we key them in by hand.
task: Have exactly {<limit> + <over>} of them working.
goal:
  - {pattern: rests, count: <over>, LeavesQty: <size>}
  - {state: $len(blotter.live_rows()) == <limit> + <over>, means: the whole basket is working}
question: {ask: "How many messages a second does the venue take from this user?", answer: <limit>}
hints:
  - Choose a Reject and press i. Then look at the times of the orders.
  - The venue took as many as its limit allows in one second, and dropped the rest. Count the orders that it accepted.
  - Press e to send an order again, until the Orders pane (3) has {<limit> + <over>} that are New. The limit is <limit>.
lesson: The burst went over the user's message rate. Refused orders are not queued, so pace the sender and send only those again.
