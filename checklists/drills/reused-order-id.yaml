order: 150
title: Refused since the restart
checklist: fix50sp2
vary:
  series: [ORD, A, "2600"]
  size: [200, 400, 700]
stage:
  - {do: Log on., session: logon}
  - {do: Enter an order., send: {template: order, as: first, ClOrdID: <series>0001}, expect: accepted}
  - {do: Enter another., send: {template: order, as: second, ClOrdID: <series>0002}, expect: accepted}
  - {do: The client restarts., session: logout}
  - {do: It logs on again., session: logon}
  - do: Its counter begins again.
    send: {template: order, ClOrdID: <series>0001, Side: Sell, OrderQty: <size>, Price: $passive_sell}
    expect: {message: ExecutionReport, ExecType: Rejected}
complaint: We restarted at lunch. Our first order since, to sell <size>, is called a duplicate. We have not sold anything today!
task: Get the sell order on the book, and find what it clashed with.
goal: {pattern: accepted, Side: Sell, OrderQty: <size>, Price: $passive_sell}
question: {ask: "What is the OrderID of the order that it clashed with?", answer: $first.OrderID}
hints:
  - A duplicate is not about side, size or price. Compare the ids of all three orders.
  - A ClOrdID must be new for the whole day. The client's counter began again at its restart.
  - Choose the refused order and send it again with e, which gives it a new ClOrdID. The first buy order is {first.OrderID}.
lesson: A ClOrdID must stay unique through restarts. A counter needs storing, or a prefix such as the time of starting.
