section: Order state matrices, cancel/replace
scope: amendments
cases:
  - id: AMD-01
    title: Raise the quantity
    mandatory: true
    proves: An order takes a larger quantity under a new ClOrdID.
    pitfalls: An amendment repeats every term of the order, not only the one that changes.
    steps: [{routine: order}, {routine: amend}]

  - id: AMD-02
    title: Lower the quantity
    mandatory: true
    proves: An order takes a smaller quantity.
    pitfalls: Until the Replaced report comes, the old quantity can still trade.
    steps:
      - routine: order
      - routine: amend
        with: {do: Lower its quantity., change: {OrderQty: $it.OrderQty - lot}, must: {OrderQty: {below: $order.OrderQty}}}

  - id: AMD-03
    title: Change the price
    mandatory: true
    proves: An order takes a new limit.
    pitfalls: A new price loses the order's place in the queue, and may bring a new OrderID.
    steps:
      - routine: order
      - &reprice {routine: amend, with: &new_price {do: Change its price., change: {Price: $it.Price + main.tick}, must: {Price: {present: true, not: $order.Price}}}}

  - id: AMD-04
    title: A chain of amendments, then a cancel
    proves: Each request names the ClOrdID of the last one that was accepted.
    pitfalls: OrigClOrdID is the previous id in the chain, not the first.
    steps: [{routine: order}, {routine: amend}, *reprice, {routine: cancel}]

  - id: AMD-05
    title: Fill after an amendment
    assisted: true
    proves: An amended order fills for its new quantity, under its new ClOrdID.
    pitfalls: Looking the fill up by the first ClOrdID finds nothing.
    steps: [{routine: order}, {routine: amend}, {routine: fill}]

  - id: AMD-06
    title: Raise a part-filled order
    assisted: true
    proves: OrderQty in an amendment is the new total, and what has filled counts towards it.
    pitfalls: Sending the quantity that should stay open, in place of the total, shrinks the order.
    steps: [{routine: order}, {routine: part_fill}, {routine: amend}, {routine: fill, with: {what: the rest}}]

  - id: AMD-07
    title: Lower an order to what has filled
    assisted: true
    note: The matrices accept the amendment and end the order. Many venues reject it instead, so both pass.
    proves: An amendment that leaves nothing open ends the order, or is rejected and changes nothing.
    pitfalls: The order can end as filled on a report that is not a fill.
    steps:
      - routine: order
      - routine: part_fill
      - do: Lower its quantity to {lot}.
        send: {template: amend, for: order, must: {OrderQty: $order.CumQty}}
        expect: {one_of: [{message: ExecutionReport, ExecType: [Replaced, Canceled], LeavesQty: 0}, amend_rejected]}
        record: [OrdStatus, CumQty]

  - id: AMD-08
    title: Amend an unknown order
    proves: An amendment that names no order is answered by an OrderCancelReject.
    pitfalls: Tag 434 tells a rejected amendment from a rejected cancel. The message type is the same.
    steps:
      - do: Amend an order that was never sent.
        send:
          template: no_such_order
          message: OrderCancelReplaceRequest
          HandlInst: $if_defined('OrderCancelReplaceRequest', 'HandlInst', 1)
          Side: Buy
          OrderQty: $size
          TransactTime: $if_defined('OrderCancelReplaceRequest', 'TransactTime', now())
          OrdType: Limit
          Price: $passive_buy
        expect: {pattern: amend_rejected, OrdStatus: {optional: Rejected}, CxlRejReason: {optional: [UnknownOrder, 2, 99]}, means: an OrderCancelReject that knows no such order}
        record: [ClOrdID, CxlRejReason, Text]

  - id: AMD-09
    title: Amend the side
    proves: An amendment may not turn a buy into a sell, and the order stays as it was.
    pitfalls: To change side or instrument, cancel the order and enter another.
    steps:
      - routine: order
      - do: Try to make it a sell order.
        send: {template: amend, for: order, Side: Sell, Price: $passive_sell, must: {Side: {not: $order.Side}}}
        expect: refused
        record: [CxlRejReason, Text]
      - routine: still_live

  - id: AMD-10
    title: Partial fill while an amendment is pending
    assisted: true
    proves: A fill that overtakes an amendment is booked on the old terms, and the new ones then apply to the rest.
    pitfalls: The fill carries the old ClOrdID, and its OrdStatus may be Pending Replace.
    steps:
      - routine: order
      - {routine: arm_race, with: {what: "{lot} of it", quantity: $lot}}
      - routine: amend
        expect: {for: order, sequence: [{pattern: trades, total: {LastQty: $lot}}, replaced]}
        sets: {requests: answered}

  - id: AMD-11
    title: Whole fill while an amendment is pending
    assisted: true
    proves: An order that fills before its amendment is handled ends as filled, and the amendment is rejected.
    pitfalls: Taking the new terms as soon as the request is sent leaves an open quantity that does not exist.
    steps:
      - routine: order
      - {routine: arm_race, with: {what: all of it, quantity: ""}}
      - routine: amend
        with: *new_price
        expect: {for: order, sequence: [{pattern: trades, last: {LeavesQty: 0}}, amend_rejected]}
        sets: {requests: answered}

  - id: AMD-12
    title: Amendment rejected by the counterparty
    assisted: true
    proves: After a rejected amendment the order stays live on its old terms, under its old ClOrdID.
    pitfalls: The rejected request's ClOrdID never becomes the order's.
    steps:
      - routine: order
      - routine: hold_requests
      - {do: Ask to raise its quantity., send: {template: amend, for: order, OrderQty: $it.OrderQty + lot}}
      - {routine: reject_request, with: {reject: {pattern: amend_rejected, for: order}}}
      - routine: still_live
      - {routine: cancel, send: {template: cancel, for: order, OrigClOrdID: $entered(it).ClOrdID}}
