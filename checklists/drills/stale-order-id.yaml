order: 160
title: An order that will not cancel
checklist: fix44
vary:
  odd: [0.013, 0.025, 0.047]
stage:
  - {do: Log on., session: logon}
  - {do: Enter an order., send: {template: order, as: order, ClOrdID: BUY-1}, expect: accepted}
  - do: An amendment is refused.
    send: {template: amend, for: order, ClOrdID: BUY-2, Price: $passive_buy + <odd>}
    expect: amend_rejected
  - do: The client cancels by the refused amendment's id.
    send: {template: cancel, for: order, OrigClOrdID: BUY-2, OrderID: ""}
    expect: {pattern: cancel_rejected, for: any}
complaint: We want out of order BUY-2, and you say that you do not know it. But we can see it on your book!
task: Get the order cancelled, and tell them what they should have sent.
goal: {pattern: cancelled, OrderID: $order.OrderID}
question: {ask: "Which OrigClOrdID should the cancel have had?", answer: BUY-1}
hints:
  - Follow the order from its entry. What came between that and the cancel?
  - An order takes an amendment's ClOrdID only once the venue has accepted the amendment.
  - Choose the refused cancel, press e, and change its OrigClOrdID to BUY-1.
lesson: A refused amendment changes nothing, not even the order's id. A client that also sends the OrderID is safer.
