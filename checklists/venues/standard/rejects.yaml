section: Order state matrices, rejects and resends
cases:
  - id: REJ-01
    title: Unknown instrument
    mandatory: true
    proves: An order in an instrument that is not listed is rejected, and never counts as live.
    pitfalls: The reject may be an ExecutionReport or a BusinessMessageReject. Both must close the order.
    steps:
      - do: Enter an order in {unknown_symbol}.
        send: {template: order, as: order, Symbol: $unknown_symbol, must: {Symbol: {not: $main.id}}}
        expect: &never_live [refused, {state: $not row(order).live, means: the blotter does not show the order as live}]
        record: &reason [ClOrdID, OrdRejReason, Text]

  - id: REJ-02
    title: Quantity of zero
    proves: An order for nothing is rejected.
    pitfalls: A size rounded down to whole lots can come out as zero.
    steps:
      - do: Enter an order with a quantity of 0.
        send: {template: order, as: order, must: {OrderQty: 0}}
        expect: *never_live
        record: *reason

  - id: REJ-03
    title: Limit order with no price
    proves: An order that lacks a conditionally required field is rejected.
    pitfalls: A dictionary marks Price as optional, so the engine's own validation lets it through.
    steps:
      - do: Enter a limit order with no price.
        send: {template: order, as: order, must: {OrdType: Limit, Price: {absent: true}}}
        expect: *never_live
        record: *reason

  - id: REJ-04
    title: Required field missing
    mandatory: true
    proves: A message that breaks the dictionary is rejected, and the session goes on.
    pitfalls: A session Reject has no ClOrdID. It names the message by its sequence number, in RefSeqNum.
    steps:
      - do: Enter an order with no Side.
        send: {template: order, must: {Side: {absent: true}}}
        expect: {pattern: refused, RefSeqNum: {optional: $sent.MsgSeqNum}}
        record: [RefSeqNum, RefTagID, SessionRejectReason, Text]
      - routine: round_trip

  - id: REJ-05
    title: Unsupported message type
    proves: A valid message that the counterparty does not handle is rejected, and the session goes on.
    pitfalls: Software that waits for the usual answer to a request waits for ever.
    steps:
      - do: Ask for the status of an order list that was never sent.
        send: {message: ListStatusRequest, ListID: $new_id()}
        expect: {message: [BusinessMessageReject, Reject], for: any, RefMsgType: {optional: M}, RefSeqNum: {optional: $sent.MsgSeqNum}}
        record: [BusinessRejectReason, Text]
      - routine: round_trip

  - id: REJ-06
    title: Duplicate ClOrdID
    mandatory: true
    proves: A second order under a live order's ClOrdID is rejected, and the first stays live.
    pitfalls: The reject carries the live order's ClOrdID. Closing that order on it leaves one in the market unseen.
    steps:
      - routine: order
      - do: Enter another order under the same ClOrdID.
        send: {template: order, must: {ClOrdID: $order.ClOrdID, PossResend: {not: "Yes"}}}
        expect: refused
        record: *reason
      - routine: still_live
      - routine: cancel

  - id: REJ-07
    title: Possible resend of a known order
    note: The matrices answer with the order's status. A reject as a duplicate passes too, since it enters no second order.
    proves: An order sent again with PossResend is not entered twice.
    pitfalls: The resend must keep its ClOrdID. Under a new one it is a second order.
    steps:
      - routine: order
      - do: Send the same order again, with PossResend.
        send: {template: order, Price: $order.Price, must: {ClOrdID: $order.ClOrdID, PossResend: "Yes"}}
        expect: {one_of: [{pattern: status, OrderID: $order.OrderID, OrdStatus: New}, refused]}
        record: [OrderID, OrdStatus]
      - routine: still_live

  - id: REJ-08
    title: Possible resend of an order that never arrived
    proves: An order with PossResend and a ClOrdID not seen before is taken as new.
    pitfalls: PossResend (97) is for the application and takes a new sequence number. PossDupFlag (43) keeps the old one.
    steps:
      - {routine: order, with: {what: a new order marked PossResend}, send: {template: order, as: order, must: {PossResend: "Yes"}}}

  - id: REJ-09
    title: Order rejected after its acknowledgement
    assisted: true
    scope: restatements
    proves: A reject closes an order even after it was accepted.
    pitfalls: A broker accepts first, and passes on the exchange's reject later.
    steps:
      - routine: order
      - do: Have the order rejected.
        say: Please reject our order {order.OrderID}, as if the market behind you had refused it.
        exchange: {action: reject_order, order_id: $order.OrderID}
        expect:
          - {message: ExecutionReport, for: order, ExecType: Rejected}
          - {state: $not row(order).live, means: the blotter shows the order as gone}
        record: [OrdRejReason, Text]
