# LSE's FIX order entry, after MIT202. The keys are explained in docs/simulator.md.
instrument: SecurityID
adds: {ExecutionReport: {GroupID: 0}}
adds_to_fills: {LastMkt: XLON}
optional: [OrigClOrdID, Text, Account, PreTradeAnonymity, TimeInForce, DisplayQty, Price, SecondaryClOrdID, ClOrdLinkID,
           TypeOfTrade, LastMkt]
# An amendment names only the trader group, and the order's other parties stand.
kept_on_amend: [NoPartyIDs]
rejects_have_order_ids: true
requires:
  - {one_of: [Price], when: {OrdType: [Limit, StopLimit]}}
  - {one_of: [StopPx], when: {OrdType: [Stop, StopLimit]}}
  - {one_of: [Offset], when: {OrdType: [Offset]}}
  - {one_of: [ExpireTime], when: {ExpireTime: []}, messages: [OrderCancelReplaceRequest]}
  - {one_of: [ExpireDate], when: {ExpireDate: []}, messages: [OrderCancelReplaceRequest]}
  - {one_of: [ExpireTime, ExpireDate], when: {TimeInForce: [GTD]}}
  - {one_of: [DisplayMethod], when: {DisplayMethod: [Random]}, messages: [OrderCancelReplaceRequest]}
  - {one_of: [OrigClOrdID, OrderID], messages: [OrderCancelRequest, OrderCancelReplaceRequest]}
