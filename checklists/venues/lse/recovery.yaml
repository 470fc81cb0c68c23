cases:
  - id: MIT-140
    title: Request missed messages
    section: 4.2.46
    note: The guide has three partitions and the specification four. A fourth is tested if the profile has an instrument in it. The orders may come back as expired or as cancelled.
    proves: After an outage the firm fetches what each partition sent, and learns that its orders are gone.
    pitfalls: Each partition counts by itself, the replay starts with a message that the firm already has, and the channel closes after nine idle seconds.
    steps:
      - do: Rest a buy order in {<name>.id}, in a partition of its own.
        each: &partitions
          - {name: main, tested: $True}
          - {name: second, tested: $True}
          - {name: third, tested: $True}
          - {name: fourth, tested: $has('fourth')}
        when: <tested>
        send:
          template: limit_order
          as: order_in_<name>
          SecurityID: $<name>.id
          Price: $<name>.reference - 10 * <name>.tick
          AutoCancel: $'Never' if pulled_by_staff else 'AsConfigured'
        resting: <name>
        expect:
          pattern: rests
          check: $sum([m.ExecType == 'New' and m.ApplID == message.ApplID for m in messages('ExecutionReport')]) == 1
          means: it rests, in a partition that no earlier order used
        record: [OrderID, ClOrdID, ApplID]
      - do: Drop the line without logging out.
        when: $not pulled_by_staff
        session: drop
      - do: Log out.
        when: $pulled_by_staff
        session: logout
      - do: Have the staff cancel the order in {<name>.id}.
        each: *partitions
        when: $pulled_by_staff and has('order_in_<name>')
        say: Please cancel order {order_in_<name>.OrderID} in {<name>.id}.
        exchange: {action: cancel_order, order_id: $order_in_<name>.OrderID}
      - do: Wait {int(30 * pace)} s.
        wait: 30
      - do: Log on to the real-time channel again.
        session: logon
      - routine: recovery_logon
      - routine: download
        each: *partitions
        when: <tested>
        with: {last: order_in_<name>, orders: [{for: order_in_<name>}]}
      - routine: recovery_logout
      - routine: heartbeating
