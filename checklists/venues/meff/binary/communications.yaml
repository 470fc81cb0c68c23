title: Communications
section: 4.5.1
mandatory: true
cases:
  - id: BCNX01
    title: Connect to a new session
    needs: {trading: logged_off}
    note: No source gives the exact text of ProtocolVersion. Set version in the profile if MEFF answers with reason 18.
    proves: The application can log on, names itself by its TAIC, and subscribes to what it needs.
    pitfalls: SoftwareName must hold the TAIC at every logon. The staff look at the subscription bits too.
    steps:
      - do: Log on, with the TAIC as SoftwareName.
        session:
          action: logon
          must: {Username: $gateways.trading.username, SoftwareName: $gateways.trading.taic, Subscriptions: $gateways.trading.subscriptions}
        expect: [{message: LogonResponse, TestProductionInd: Test}, {line: up}]
        record: [Subscriptions, HeartBtInt]

  - id: BCNX02
    title: End a session
    entry: BCNX01 has passed.
    proves: The application ends a session by a logout, and waits for the response.
    pitfalls: Closing the socket without the logout counts as a lost line.
    steps:
      - do: Log out.
        session: logout
        expect: [{message: LogoutResponse, LogoutReason: Requested}, {line: closed}]

  - id: BCNX03
    title: Resume from an intermediate point
    mandatory: false
    entry: BCNX01 and BCNX02 have passed.
    needs: {client_data: registered}
    note: The guide's "Sequence Number" is ExpectedSequenceNumber in the layout. The case first makes two messages, to resume at the second.
    proves: The application can ask for the messages from a chosen number, and gets no earlier ones.
    pitfalls: Heartbeats, network status and rejects repeat the last number. Messages sent again carry no mark, so check their numbers.
    steps:
      - routine: order
      - do: Cancel it. This answer is the point to resume from.
        send: {template: cancel, for: order}
        expect: {pattern: cancelled, for: order, as: point}
        record: [SequenceNumber]
      - routine: log_out
      - do: Log on, asking for the messages from that number.
        session: {action: logon, ExpectedSequenceNumber: $point.SequenceNumber, must: {ExpectedSequenceNumber: {above: 1}}}
        expect:
          - {message: LogonResponse, ExpectedSequenceNumber: $sent.ExpectedSequenceNumber}
          - all:
              - {pattern: cancelled, for: order, replayed: true, SequenceNumber: $point.SequenceNumber}
              - {silence: 2, message: OrderStatus, for: any, replayed: true, SequenceNumber: {below: $sent.ExpectedSequenceNumber}}

  - id: BCNX04
    title: Detect the loss of a network node
    assisted: true
    entry: BCNX01 has passed.
    note: After five seconds of outage certdesk moves to the other server and waits there. To stay on the first, set outage_seconds to 0.
    proves: The application sees that the server has lost the central system, and that it has it back.
    pitfalls: The line stays up and heartbeats go on. NetworkStatusValue is a number, not a character.
    steps: [{routine: outage, with: {field: NetworkStatusValue}}]

  - id: BCNX05
    title: Change to the alternative server
    entry: BCNX01 and BCNX02 have passed.
    needs: {trading: logged_off}
    proves: The application can work through either server.
    pitfalls: The numbering carries on at the second server, so ask for the next message due.
    steps: [{routine: change_gateway}]

  - id: BCNX06
    title: Identify a change in session status
    assisted: true
    entry: BCNX01 has passed.
    note: An application that takes no status from this server must see the change elsewhere. Clear bit 5 of subscriptions in the profile to confirm it by hand.
    proves: The application learns that the market has left continuous trading.
    pitfalls: The status is the pair TradSesStatus and TradingSessionSubID. Nothing comes unless the logon subscribed to it.
    steps: [{routine: session_change}]
