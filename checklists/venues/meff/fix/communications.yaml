title: Communications
section: 3.5.1
mandatory: true
cases:
  - id: ZCNX01
    title: Connect to a new FIX session
    needs: {trading: logged_off}
    proves: The application can log on as its member and trader, and names itself by its TAIC.
    pitfalls: Tag 58 must hold the TAIC at every logon, and tag 553 is the member code joined to the trader code.
    steps:
      - do: Log on, with the TAIC in tag 58.
        session:
          action: logon
          must: {SenderSubID: $trader, Username: $gateways.trading.user, Text: $gateways.trading.taic}
        expect: [{message: Logon}, {line: up}]
        record: [MaxMsgPerSecond]

  - id: ZCNX02
    title: End a FIX session
    entry: ZCNX01 has passed.
    proves: The application ends a session by a logout, and waits for MEFF's own.
    pitfalls: Closing the socket without the logout counts as a lost line, after which the other gateway must be used.
    steps: [{routine: log_out}]

  - id: ZCNX03
    title: Resume from an intermediate point
    mandatory: false
    entry: ZCNX01 and ZCNX02 have passed.
    note: >-
      The guide does not say whether the report at the given point is itself sent again, so both readings pass.
      The case first makes three reports, to have a point in the middle.
    proves: The application can ask for the execution reports from a chosen point, and gets no earlier ones.
    pitfalls: The point is ApplID (1180) and ApplSeqNum (1181) from a report, not MsgSeqNum. Without it the whole day comes again.
    steps:
      - routine: order
      - do: Change its price. This report is the point to resume from.
        send: {template: modify, for: order, Price: $it.Price + main.tick}
        expect: {pattern: modified, as: point, ApplSeqNum: {present: true}}
        record: [ApplID, ApplSeqNum]
      - do: Cancel it.
        send: {template: cancel, for: order}
        expect: gone
      - routine: log_out
      - do: Log on with that point in tags 1180 and 1181.
        session: {action: logon, ApplSeqNum: $point.ApplSeqNum, must: {ApplID: $point.ApplID, ApplSeqNum: {present: true}}}
        expect:
          - {message: Logon, ApplID: $sent.ApplID, ApplSeqNum: $sent.ApplSeqNum}
          - all:
              - {pattern: gone, for: order, replayed: true, ApplID: $sent.ApplID, ApplSeqNum: {above: $sent.ApplSeqNum}}
              - {silence: 2, message: ExecutionReport, for: any, replayed: true, ApplID: $sent.ApplID,
                 ApplSeqNum: {below: $sent.ApplSeqNum}}

  - id: ZCNX04
    title: Detect the loss of a network node
    assisted: true
    entry: ZCNX01 has passed.
    note: >-
      After five seconds of outage certdesk moves to the other gateway, as section 2.2.2 asks, and waits there.
      To stay on the first, set outage_seconds to 0 in the profile.
    proves: The application sees that the gateway has lost the central system, and that it has it back.
    pitfalls: The line stays up and test requests are answered, so heartbeats do not reveal it. Orders sent meanwhile get no reply.
    steps: [{routine: outage, with: {field: StatusValue}}]

  - id: ZCNX05
    title: Change to the alternative gateway
    scope: second_gateway
    entry: ZCNX01 and ZCNX02 have passed.
    needs: {trading: logged_off}
    proves: The application can work through either gateway.
    pitfalls: Subscriptions end with each connection, so the second logon must ask for them again.
    steps: [{routine: change_gateway}]

  - id: ZCNX06
    title: Identify a change in session status
    assisted: true
    entry: ZCNX01 has passed, with implied subscriptions in the logon.
    note: An application that takes no status from this gateway must see the change elsewhere. Leave subscriptions empty in the profile to confirm it by hand.
    proves: The application learns that the market has left continuous trading.
    pitfalls: The status is the pair of tags 340 and 625. Nothing comes unless the logon subscribed to it.
    steps: [{routine: session_change}]
