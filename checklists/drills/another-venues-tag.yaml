order: 140
title: Every order bounces
checklist: fix42
vary:
  size: [200, 300, 500]
  tag: ["5001", "7933", "9140", "9730"]
profile:
  gateways: {trading: {fields: {NewOrderSingle: {<tag>: "Y"}}}}
stage:
  - {do: Log on., session: logon}
  - {do: The client sends its orders., each: [Buy, Sell], send: {template: order, Side: <each>, OrderQty: <size>, Price: $main.reference}, expect: {message: Reject}}
complaint: We copied our set-up from another venue, where it has worked for years. Here we get no ExecutionReport at all.
task: Get one of the client's orders accepted, and name the cause.
goal: accepted
question: {ask: "Which tag did the venue not know?", answer: <tag>}
hints:
  - There is a reply, but at the session level. Choose a Reject and press i.
  - RefSeqNum names the message and RefTagID the tag. The client's engine adds that tag to every order.
  - Press S and take away the field <tag>. Log on with L, and send a new order with m.
lesson: A session Reject never reaches many clients' order screens. Its RefTagID says what the venue's dictionary lacks.
