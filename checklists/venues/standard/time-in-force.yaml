section: Order state matrices, time in force
cases:
  - id: TIF-01
    title: Immediate or cancel, with nothing to trade
    scope: immediate
    proves: An IOC order that cannot trade ends at once.
    pitfalls: The cancel comes unasked, under the order's own ClOrdID. Some counterparties call it expired.
    steps:
      - do: Enter an IOC buy order below the market.
        send: {template: order, must: {TimeInForce: IOC}}
        resting: main
        expect: {pattern: lapsed, CumQty: 0}
        record: [OrderID, ClOrdID]

  - id: TIF-02
    title: Immediate or cancel, filled in part
    scope: [immediate, own_trades]
    proves: An IOC order takes what there is, and the rest is cancelled.
    pitfalls: The cancel ends the order but does not undo its fills.
    steps:
      - {routine: own_offer, with: {quantity: lot}}
      - do: Enter an IOC buy order for more than is on offer.
        send: {template: order, as: order, Price: $main.reference, must: {TimeInForce: IOC}}
        expect: trades
        record: [OrderID, ExecID]
      - do: See the rest cancelled.
        expect: {pattern: lapsed, for: order, CumQty: {above: 0}}
        record: [CumQty]

  - id: TIF-03
    title: Fill or kill, killed
    scope: immediate
    proves: A FOK order that cannot fill whole ends with nothing filled.
    pitfalls: This is a normal outcome and not a reject, so it should raise no alarm.
    steps:
      - do: Enter a FOK buy order below the market.
        send: {template: order, must: {TimeInForce: FOK}}
        resting: main
        expect: {pattern: lapsed, CumQty: 0}
        record: [OrderID, ClOrdID]

  - id: TIF-04
    title: Fill or kill, filled
    scope: [immediate, own_trades]
    proves: A FOK order that finds enough is filled whole.
    pitfalls: It may still be filled in several reports, the first of them partial.
    steps:
      - routine: own_offer
      - do: Enter a FOK buy order at the offer's price.
        send: {template: order, Price: $main.reference, must: {TimeInForce: FOK}}
        expect: filled
        record: [OrderID, ExecID]

  - id: TIF-05
    title: Good till cancel
    scope: lasting
    proves: An order with no end date is accepted, and stays until it is cancelled.
    pitfalls: Software that clears its orders each night loses track of it.
    steps:
      - {routine: order, with: {what: a good-till-cancel order}, send: {template: order, as: order, must: {TimeInForce: GTC}}}
      - routine: cancel

  - id: TIF-06
    title: Good till date, expiring
    scope: lasting
    proves: An order lapses by itself at its ExpireTime.
    pitfalls: ExpireTime is in UTC. In local time it is refused as past, or lapses hours late.
    steps:
      - routine: order
        with: {what: an order that lapses soon}
        send:
          template: order
          as: order
          ExpireTime: "$now(seconds=max(20 * pace, 2))"
          must: {TimeInForce: GTD, ExpireTime: {present: true}}
      - do: Wait for it to lapse.
        timeout: $20 * pace + 15
        expect: {pattern: lapsed, for: order}

  - id: TIF-07
    title: Day order expired at the close
    assisted: true
    proves: A day order that the counterparty expires is closed, with its fills kept.
    pitfalls: The report comes unasked, often long after the firm has stopped trading.
    steps:
      - routine: order
      - routine: part_fill
      - do: Have the order expired.
        say: Please expire our order {order.OrderID}, as at the close.
        exchange: {action: expire_order, order_id: $order.OrderID}
        expect: {message: ExecutionReport, for: order, ExecType: Expired}
        record: [CumQty]
