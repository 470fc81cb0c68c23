cases:
  - id: H01.1
    title: Log on after a failover
    assisted: true
    proves: When the gateway dies under a flow of orders, the software logs on again with the right number.
    pitfalls: The first attempts may find nobody listening, and the answer may count fewer messages than you sent.
    note: The staff first leave an offer, so that there are fills among the messages that the failover repeats.
    steps:
      - {routine: liquidity, with: {quantity: 5 * size}}
      - do: Ask the staff to fail the gateway over during the stream of orders that comes next.
        say: We are about to send orders without a pause. Please fail the gateway over as soon as you see them.
        exchange: {action: fail_in_flow, gateway: trading}
      - do: Send {stream_rate} pegs a second until the line drops.
        perform: {action: stream_orders, template: peg, most: $stream_limit, per_second: $stream_rate}
        expect: [{message: OrderAck, for: any, count: 2}, {line: closed, by: venue}]
        record: [{Orders sent: "$len(messages('NewOrder', direction='out'))"}]
      - do: Log on again, with the number of the last message received.
        session:
          {action: logon, as: logon, must: {LastMsgSeqNum: {at_least: $last_received(), at_most: $last_received()}}}
        expect:
          message: Logon
          as: answer
          LastMsgSeqNum: {at_least: 0, at_most: "$messages('NewOrder', direction='out')[-1].MsgSeqNum"}
        record: {We had: $logon.LastMsgSeqNum, The venue had: $answer.LastMsgSeqNum}
  - id: H01.2
    title: Drop what is repeated
    assisted: true
    continues: H01.1
    proves: Every order that the venue counted has its answer, and no repeated fill counts twice.
    pitfalls: A repeat has a new MsgSeqNum. Only its member, Symbol and ids give it away.
    note: >-
      The guide's keys are used, with the message type added. A bulk cancel's acknowledgements and extended
      responses need a few more fields, or distinct ones would be dropped.
    steps:
      - do: Send a test request, whose answer marks the end of the backlog.
        send: {message: TestRequest}
        expect: {message: Heartbeat}
      - do: Check that the blotter has dropped the repeats and kept the rest.
        expect: {state: $received_once(), means: "every counted order is answered, and none is filled beyond its size"}
        record: {Repeats dropped: $failover().repeats}
  - id: H01.3
    title: Settle the gap
    assisted: true
    continues: H01.2
    proves: Orders that the failover lost are resent or given up, by the profile's policy, and none is entered twice.
    pitfalls: Resend under the same ClOrdID. A new one defeats the venue's check and doubles the order.
    needs: {book: empty}
    steps:
      - do: Check what became of the orders that the venue's logon did not count.
        expect:
          state: $gap_settled(gateways.trading.resend)
          means: each lost order is {'resent and answered' if gateways.trading.resend else 'left unsent'}, and none is accepted twice
        record:
          Gap: $failover().gap
          Resent: $failover().resent
          Rejected as duplicates: $failover().refused
          Given up: $failover().abandoned
      - {routine: enter, do: Enter a new order.}
      - do: Send a bulk cancel, to see that the venue holds the same orders as the blotter.
        send: bulk_cancel
        expect:
          - {message: BulkCancelAck}
          - killed
          - bulk_done
          - {state: $open_orders(main.id) == 0, means: no order is left open in the blotter}
        record: [TotalAffectedOrders]
