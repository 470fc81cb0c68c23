section: RTS 7 Article 9, connectivity and recovery
cases:
  - id: REC-01
    title: Order kept across a disconnection
    mandatory: true
    note: It assumes that cancel on disconnect is off.
    proves: An order outlives a lost connection, and can be cancelled on the next.
    pitfalls: Software that clears its orders when the connection drops leaves them in the market unseen.
    steps:
      - routine: order
      - &drop {do: Drop the connection without logging out., session: drop}
      - &log_on {do: Log on again., session: logon}
      - routine: cancel

  - id: REC-02
    title: Fill while disconnected
    mandatory: true
    assisted: true
    scope: resends
    proves: A fill that happens while the firm is away reaches it after the next logon.
    pitfalls: It comes with PossDupFlag though the firm has never seen it. A logon that resets the numbers loses it.
    steps:
      - routine: order
      - *drop
      - do: Have the order filled meanwhile.
        say: We are disconnected. Please fill all of our order {order.OrderID}.
        exchange: {action: trade_against, order_id: $order.OrderID}
      - *log_on
      - do: See the fill arrive.
        expect: {pattern: filled, for: order}
        record: [ExecID, LastQty, LastPx]

  - id: REC-03
    title: Cancel on disconnect
    mandatory: true
    assisted: true
    scope: cancel_on_disconnect
    needs: {on_disconnect: cancel}
    proves: The counterparty pulls the firm's orders when the connection is lost, and reports each afterwards.
    pitfalls: An order may have filled before it was pulled, so only its report says that it is gone.
    steps:
      - {routine: order, each: [{name: first}, {name: second}], with: {as: <name>, what: a <name> order that rests on the book}}
      - *drop
      - *log_on
      - do: See that each order was taken off the book.
        expect: {all: [{pattern: lapsed, for: first}, {pattern: lapsed, for: second}]}
        record: [OrderID]

  - id: REC-04
    title: Connection cut by the counterparty
    assisted: true
    proves: The firm notices a connection that closes with no Logout, and carries on after logging on again.
    pitfalls: A reader that ignores the end of the stream notices only when its heartbeats time out.
    steps:
      - routine: order
      - do: Have the connection cut.
        say: Please close the connection of {gateways.trading.user}, with no Logout.
        exchange: {action: cut_line, gateway: trading}
        expect: {line: closed, by: venue}
        sets: {trading: logged_off}
      - *log_on
      - routine: cancel

  - id: REC-05
    title: Failover
    assisted: true
    scope: second_address
    note: With one address in the profile, the standby is taken to answer at the same address.
    proves: The session and its orders carry on at the counterparty's standby gateway.
    pitfalls: The sequence numbers carry on too. The second address is often missing from the firewall's rules.
    steps:
      - routine: order
      - do: Have the gateway in use taken down.
        each: &addresses
          - {applies: two_addresses, action: fail_over, address: other, where: the other address}
          - {applies: not two_addresses, action: cut_line, address: primary, where: the same address}
        when: <applies>
        say: Please take down the gateway that we are connected to, so that its standby takes over.
        exchange: {action: <action>, gateway: trading}
        expect: {line: closed, by: venue}
        sets: {trading: logged_off}
      - do: Log on at <where>.
        each: *addresses
        when: <applies>
        session: {action: logon, address: <address>}
      - routine: cancel

  - id: REC-06
    title: Throttle
    mandatory: true
    assisted: true
    scope: throttle
    note: A counterparty may reject what is over the limit, or queue it. Both pass.
    proves: Each order of a burst over the limit is answered, and orders are taken as usual afterwards.
    pitfalls: A throttled cancel is rejected like an order, and leaves its order live.
    steps:
      - do: Have the session limited to {throttle_limit} messages a second.
        say: Please limit {gateways.trading.user} to {throttle_limit} messages a second.
        exchange: {action: throttle, gateway: trading, per_second: $throttle_limit}
        sets: {rate: limited}
      - do: Let a second pass, so that earlier messages do not count against the limit.
        wait: $1 / pace
        setup: true
      - do: Send {4 * throttle_limit} orders at once.
        send: {template: day_order, OrderQty: $lot, times: $4 * throttle_limit}
        allows: refusal
        expect:
          - message: [ExecutionReport, BusinessMessageReject, Reject]
            ExecType: {optional: [New, Rejected]}
            count: $4 * throttle_limit
            means: an acceptance or a reject for each order
          - {state: $throttled(throttle_limit), means: the orders over the limit are rejected or held back}
      - routine: lift_throttle
      - {routine: order, with: {what: one more order}}
