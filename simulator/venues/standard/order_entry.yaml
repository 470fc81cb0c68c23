# Order entry as the FIX standard describes it. The keys are explained in docs/simulator.md.
optional: [Text, Price, StopPx, OrdType, TimeInForce, HandlInst, TradeMatchID, TransactTime]
unique_client_ids: true
pending_states: true
missing_field: business_reject
requires:
  - {one_of: [Price], when: {OrdType: [2, 4]}}
  - {one_of: [StopPx], when: {OrdType: [3, 4]}}
  - {one_of: [ExpireTime, ExpireDate], when: {TimeInForce: [6]}, messages: [NewOrderSingle]}
  - {one_of: [OrigClOrdID, OrderID], messages: [OrderCancelRequest, OrderCancelReplaceRequest]}
