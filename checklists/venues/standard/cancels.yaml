section: Order state matrices, cancels
cases:
  - id: CXL-01
    title: Cancel an order
    mandatory: true
    proves: An order with no fills is taken off the book.
    pitfalls: The cancel needs a ClOrdID of its own. Pending Cancel is not the cancel.
    steps: [{routine: order}, {routine: cancel}]

  - id: CXL-02
    title: Cancel a part-filled order
    mandatory: true
    assisted: true
    proves: A cancel removes what is open and keeps what has filled.
    pitfalls: The status is Canceled, but CumQty is a position that must still be booked.
    steps: [{routine: order}, {routine: part_fill}, {routine: cancel}]

  - id: CXL-03
    title: Cancel before the acknowledgement
    proves: An order can be cancelled by its ClOrdID alone, without waiting for its OrderID.
    pitfalls: Software that needs the OrderID cannot pull an order whose acknowledgement is late.
    steps:
      - do: Enter a buy order that rests on the book.
        send: {template: day_order, as: order}
        resting: main
      - {routine: cancel, do: "Cancel it, leaving OrderID out.", send: {template: cancel, for: order, must: {OrderID: {absent: true}}}}

  - id: CXL-04
    title: Cancel an unknown order
    mandatory: true
    proves: A cancel that names no order is answered by an OrderCancelReject.
    pitfalls: The reject's OrderID is NONE and its status Rejected. Neither belongs to any order of the firm's.
    steps:
      - do: Cancel an order that was never sent.
        send:
          template: no_such_order
          message: OrderCancelRequest
          Side: $if_defined('OrderCancelRequest', 'Side', 'Buy')
          OrderQty: $if_defined('OrderCancelRequest', 'OrderQty', size)
          TransactTime: $if_defined('OrderCancelRequest', 'TransactTime', now())
        expect: {pattern: cancel_rejected, OrdStatus: {optional: Rejected}, CxlRejReason: {optional: [UnknownOrder, 2, 99]}, means: an OrderCancelReject that knows no such order}
        record: [ClOrdID, CxlRejReason, Text]

  - id: CXL-05
    title: Cancel an order twice
    proves: A second cancel is rejected, and the order stays cancelled.
    pitfalls: A cancel reject usually means that the order is still live. Here it does not, so read its OrdStatus.
    steps:
      - routine: order
      - routine: cancel
      - do: Cancel it again.
        send: {template: cancel, for: order}
        expect: [cancel_rejected, {state: $not row(order).live, means: the blotter still shows the order as gone}]
        record: [CxlRejReason, OrdStatus]

  - id: CXL-06
    title: Cancel a filled order
    assisted: true
    proves: A cancel that comes after the last fill is rejected as too late.
    pitfalls: The fills stand. Marking the order as cancelled when the request is sent loses them.
    steps:
      - routine: order
      - routine: fill
      - do: Try to cancel it.
        send: {template: cancel, for: order}
        expect: cancel_rejected
        record: [CxlRejReason, OrdStatus]

  - id: CXL-07
    title: Partial fill while a cancel is pending
    assisted: true
    proves: A fill that overtakes a cancel is booked, and only the rest is cancelled.
    pitfalls: The fill carries the order's own ClOrdID, and its OrdStatus may be Pending Cancel.
    steps:
      - routine: order
      - {routine: arm_race, with: {what: "{lot} of it", quantity: $lot}}
      - routine: cancel
        expect: {for: order, sequence: [{pattern: trades, total: {LastQty: $lot}}, cancelled]}
        sets: {requests: answered}

  - id: CXL-08
    title: Whole fill while a cancel is pending
    assisted: true
    proves: An order that fills before its cancel is handled ends as filled, and the cancel is rejected.
    pitfalls: Sending a replacement order as soon as the cancel has gone doubles the position.
    steps:
      - routine: order
      - {routine: arm_race, with: {what: all of it, quantity: ""}}
      - routine: cancel
        expect: {for: order, sequence: [{pattern: trades, last: {LeavesQty: 0}}, cancel_rejected]}
        sets: {requests: answered}

  - id: CXL-09
    title: Cancel rejected by the counterparty
    assisted: true
    proves: An order whose cancel is rejected stays live, and can be cancelled again.
    pitfalls: The second cancel must name the order's ClOrdID, not that of the rejected request.
    steps:
      - routine: order
      - routine: hold_requests
      - {do: Ask to cancel the order., send: {template: cancel, for: order}}
      - {routine: reject_request, with: {reject: {pattern: cancel_rejected, for: order}}}
      - routine: still_live
      - {routine: cancel, do: Cancel it again., send: {template: cancel, for: order, OrigClOrdID: $entered(it).ClOrdID}}

  - id: CXL-10
    title: Unsolicited cancel
    mandatory: true
    assisted: true
    proves: The firm takes in a cancel that it did not ask for.
    pitfalls: The report has the order's own ClOrdID and no OrigClOrdID, so matching it to a request fails.
    steps:
      - routine: order
      - do: Have the staff cancel it.
        say: Please cancel our order {order.OrderID} in {order.Symbol}.
        exchange: {action: cancel_order, order_id: $order.OrderID}
        expect: {pattern: cancelled, for: order}

  - id: CXL-11
    title: Kill switch
    assisted: true
    proves: Every order closes when the counterparty cancels them all.
    pitfalls: The reports come in no promised order, with nothing to mark the last.
    steps:
      - &two_orders {routine: order, each: [{name: first}, {name: second}], with: {as: <name>, what: a <name> order that rests on the book}}
      - do: Have the staff cancel all of the session's orders.
        say: Please cancel all the orders of {gateways.trading.user}.
        exchange: {action: cancel_all, gateway: trading}
        expect: &both_cancelled {all: [{pattern: cancelled, for: first}, {pattern: cancelled, for: second}]}
        record: [OrderID]

  - id: CXL-12
    only: [fix44, fix50sp2]
    title: Mass cancel for an instrument
    scope: mass_cancel
    proves: One request cancels every order in an instrument, and each is reported.
    pitfalls: The mass cancel report only accepts the request. An order is gone when its own report says so.
    steps:
      - *two_orders
      - do: Cancel all orders in {main.id}.
        send: {message: OrderMassCancelRequest, ClOrdID: $new_id(), TransactTime: &mass_time "$if_defined('OrderMassCancelRequest', 'TransactTime', now())", must: {MassCancelRequestType: Instrument, Symbol: $main.id}}
        expect: &mass_cancelled {all: [{message: OrderMassCancelReport, MassCancelResponse: $sent.MassCancelRequestType}, *both_cancelled]}
        record: [ClOrdID, TotalAffectedOrders]

  - id: CXL-13
    only: [fix44, fix50sp2]
    title: Mass cancel of all orders
    scope: mass_cancel
    proves: One request cancels every order of the session.
    pitfalls: It may reach orders that other sessions of the firm entered. Ask before trying it on a shared test system.
    steps:
      - *two_orders
      - do: Cancel all orders.
        send: {message: OrderMassCancelRequest, ClOrdID: $new_id(), TransactTime: *mass_time, must: {MassCancelRequestType: All}}
        expect: *mass_cancelled
        record: [ClOrdID, TotalAffectedOrders]
