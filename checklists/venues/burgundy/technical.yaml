title: Technical
section: Technical Certification
mandatory: true
assisted: true
needs: {private_events: subscribed}
cases:
  - id: TEC-LOAD
    title: Keep up with the load
    note: >-
      A rehearsal shortens the stages and pauses, but not the rates. The guide does not say who sends the
      orders, so load_sender in the profile chooses the venue, the firm or both. Its prose gives the second
      stage ten minutes and its schedule five: the schedule is followed.
    proves: At up to 1,000 orders a second every order is seen or answered, no event is missing, and the rate holds.
    pitfalls: Drawing or logging each message on the thread that reads the socket, so that a backlog builds up.
    steps:
      - each: [{flow: PublicOrders, what: orders}, {flow: PublicTrades, what: trades}]
        routine: subscribe
        with: {flow: <flow>, what: the <what> of every order book}
        when: sends_load('venue')
        sets: {whole_market: subscribed}
      - {routine: schedule, with: {sender: venue}}
      - {routine: leave_whole_market, when: sends_load('venue'), setup: true, sets: {whole_market: unsubscribed}}
      - {routine: schedule, with: {sender: firm}}

  - id: TEC-FAILOVER
    title: Fail over to the other site
    note: >-
      The guide asks only for a reconnection and a recovery, at one site at a time. To give the recovery
      something to find, an order is filled while the firm is away. This loss of the connection is planned.
    proves: When a site dies the software logs on at the other, subscribes again and recovers what it missed.
    pitfalls: Holding a connection to both sites, or assuming that subscriptions outlive the old one.
    steps:
      - do: Place an order that rests in {main.id}.
        send: {template: order, as: order, must: {orderBook: $main.id}}
        resting: main
        expect:
          all: [order_accepted, {pattern: own_order, as: last_seen, orderStatus: Active}]
        record: [orderId]
      - do: The site in use fails.
        say: Please fail the site that we are connected to.
        exchange: {action: fail_over, gateway: trading}
        allows: drop
        expect: {line: closed, by: venue}
      - do: Market Operations fill the order while the firm is away.
        say: Please trade against all of our order {order.orderId} before we reconnect.
        setup: true
        exchange: {action: trade_against, order_id: $order.orderId}
      - do: Log on at the other site.
        session: {action: logon, address: other, as: second_logon}
        expect:
          - {message: TaxLoginRsp, logonAccepted: "True"}
          - {line: up}
          - {state: moved_site(), means: "the only connection is to the other site"}
      - {routine: subscribe, with: {flow: PrivateEvents, what: the private events again}, sets: {private_events: subscribed}}
      - do: Replay the private events from the last one that came.
        send: {template: replay, afterSequenceNumber: "$unbroken_to('PrivateEvents')", must: {flow: PrivateEvents}}
        expect:
          - {message: TaxReplayRsp, code: Ok}
          - {message: TaxReplayStartEvent}
          - all:
              - {pattern: own_trade, for: order, msgType: Replayed, total: {quantity: $last_seen.quantity}}
              - {pattern: own_order, for: order, msgType: Replayed, orderStatus: Filled}
          - {message: TaxReplayEndEvent}
          - state: row(order).filled == last_seen.quantity and unbroken_to('PrivateEvents') > last_seen.sequenceNumber
            means: the blotter has the order filled once, and the gap is closed
        record: [tradeId, {Recovered: "$messages('TaxReplayEndEvent')[-1].eventCount"}]
