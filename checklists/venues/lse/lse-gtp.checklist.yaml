id: lse-gtp
title: LSE GTP
summary: Market data replay and recovery
order: 30
guide: MIT502 Guide to Application Certification, issue 18.0 (2024)
counterparty: London Stock Exchange, Customer Development Service
include: [sign-off.yaml, suspension.yaml]
simulator: lse.gtp
plugin: lse.hooks

sign_off:
  source: MIT502 sections 2.2, 2.3, 2.5 and 3.1
  mandatory_in_scope: [MIT-400]
  declaration: >-
    The named version of the application conforms in full to the GTP technical specifications, behaves as GTP002
    describes, and receives and handles the market data messages correctly.

gateways:
  replay: {protocol: lse.gtp, label: replay}
  recovery: {protocol: lse.gtp, label: recovery}
  trading: {protocol: lse.native, label: native trading, optional: true}

values:
  first_message: {help: "Where the replay starts. It must be among the channel's last 65,000 messages.", type: number, default: 1}
  replay_count: {help: How many messages to replay., type: number, default: 20}
  recovery_type: {help: "Directory, OrderBook, Trades, Statistics, Status or SystemEvent.", default: OrderBook}
  recovery_instrument: {help: "GTP's number of one instrument to recover, in place of the whole channel.", type: number, default: 0}
  recovery_group: {help: "A segment to recover, in place of the whole channel.", default: ""}

questions:
  new_software: Is the software new to the exchange?

needs: {replay: logged_off, recovery: logged_off, replay_user: active, recovery_user: active}
states:
  replay_user: {assumes: active, to: {active: {routine: unsuspend, with: {gateway: replay}}}}
  recovery_user: {assumes: active, to: {active: {routine: unsuspend, with: {gateway: recovery}}}}

templates:
  replay_request:
    message: ReplayRequest
    gateway: replay
    must: {Count: {above: 0}}
    FirstMessage: $first_message
    Count: $replay_count
    RequestID: $new_number()
  recovery_request:
    message: RecoveryRequest
    gateway: recovery
    RequestLevel: $'Instrument' if recovery_instrument else 'Group' if recovery_group else 'Channel'
    Instrument: $recovery_instrument
    GroupID: $recovery_group
    SourceVenue: LSE
    RecoveryType: $recovery_type
    RequestID: $new_number()

patterns:
  data:
    refused: false
    for: any
    count: $response.Count
    MessageLength: {present: true}
    MessageType: {not: [2, 4, 130, 131]}
    means: the data messages that were promised
  locked_out: [{message: LoginResponse, LoginStatus: Suspended}, {line: closed}]

routines:
  login:
    - do: Log in to the <gateway> service of channel {gateways.<gateway>.channel}.
      session: {action: logon, gateway: <gateway>}
      record: {Channel: $gateways.<gateway>.channel}
  idle:
    - do: Send nothing more, and be disconnected.
      timeout: $5 * pace + 5
      expect: {line: closed, by: venue, gateway: <gateway>}

blocks:
  - title: Market data
    cases:
      - id: MIT-005
        title: Replay request
        section: 4.1.1
        note: The guide has the service disconnect after five idle seconds, and the specification at once. Both are accepted.
        proves: The firm can fetch a run of messages that it missed on the multicast feed.
        pitfalls: The request is due within five seconds of the login. Later in the day, message 1 has left the cache, so set first_message.
        steps:
          - {routine: login, with: {gateway: replay}}
          - do: Ask for a run of messages.
            deadline: 5
            send: replay_request
            expect:
              - {message: ReplayResponse, as: response, ReplayStatus: Accepted, FirstMessage: $sent.FirstMessage, Count: $sent.Count}
              - {message: UnitHeader, SequenceNumber: $sent.FirstMessage}
              - data
              - message: ReplayAndRecoveryComplete
                RequestID: $sent.RequestID
                check: $data_messages('replay') == response.Count
                means: the replay completes after exactly that many
            record: [FirstMessage, Count, RequestID]
          - {routine: idle, with: {gateway: replay}}

      - id: MIT-006
        title: Recovery request
        section: 4.1.2
        note: The guide has one completion message. An order book recovery has one for each book, and then the one that counts here. A disconnect straight after it is accepted.
        proves: The firm can fetch a snapshot from which to rebuild its view of the market.
        pitfalls: Taking the first completion message for the end loses every book but the first. A CompID can use only one service at a time.
        steps:
          - {routine: login, with: {gateway: recovery}}
          - do: Ask for a snapshot.
            deadline: 5
            send: recovery_request
            expect:
              - {message: RecoveryResponse, as: response, RecoveryStatus: Accepted, Count: {above: 0}}
              - data
              - message: ReplayAndRecoveryComplete
                RequestID: $sent.RequestID
                check: >-
                  $data_messages('recovery') == response.Count
                  and (sent.RequestLevel == 'Instrument' or not message.TradingStatus)
                means: the whole request completes after exactly that many
            record: [RequestLevel, Instrument, GroupID, RecoveryType, RequestID]
          - {routine: idle, with: {gateway: recovery}}

  - title: New software
    cases:
      - id: MIT-400
        title: Log in while suspended
        forbids: [retry after a rejected logon]
        section: 4.5.1
        scope: new_software
        mandatory: true
        assisted: true
        note: The case is repeated on both services. The guide has no step 3; its step 4 is judged as no new connection after the refusal.
        proves: The software stops at a refused login, shows why, and gets in once the suspension is lifted.
        pitfalls: A refused login is answered like any other, with the status a in place of A. Logins are limited to 3,000 a day.
        steps:
          - {routine: suspension, with: {gateway: replay, refusal: locked_out}}
          - do: Leave the replay service, since a CompID can use only one at a time.
            session: {action: drop, gateway: replay}
            setup: true
          - {routine: suspension, with: {gateway: recovery, refusal: locked_out}}
          - do: Leave the recovery service.
            session: {action: drop, gateway: recovery}
            setup: true
