scope: crosses
note: LSE withdrew crosses and block trades from its specifications in January 2024. Ask the staff whether they still test them.
cases:
  - id: MIT-118
    title: Internal cross
    section: 4.2.21
    proves: The firm can trade with itself in one message, and gets a fill for each side.
    pitfalls: The price must lie inside the visible spread.
    steps:
      - routine: spread
      - routine: internal_cross

  - id: MIT-119
    title: Internal block trade
    section: 4.2.22
    proves: A block trade (BTF) with the firm on both sides is executed.
    pitfalls: A block has a minimum size, which depends on the instrument.
    steps:
      - {routine: internal_cross, with: {type: btf, words: an internal block trade}}

  - id: MIT-120
    title: Cancel a committed cross
    section: 4.2.23
    proves: One half of a cross between two firms waits, and can be withdrawn.
    pitfalls: An ordinary cancel does not reach it. It takes the cross cancel message.
    steps:
      - routine: spread
      - {routine: withdrawn_cross, with: {type: cross, words: a committed cross}}

  - id: MIT-121
    title: Cancel a committed block trade
    section: 4.2.24
    proves: One half of a block trade between two firms waits, and can be withdrawn.
    pitfalls: The cancel must repeat the cross type of the original.
    steps:
      - {routine: withdrawn_cross, with: {type: btf, words: a committed block trade}}

  - id: MIT-122
    title: Committed cross
    section: 4.2.25
    note: &with_staff >-
      LSE withdrew crosses from its specifications in January 2024. The guide marks the case as unassisted, but the staff
      enter the other half, so book a time with them.
    proves: A cross trades when the other firm sends its half under the same id.
    pitfalls: The id is the member code and the time to the second. Both halves must agree on it, the price and the size.
    steps:
      - routine: spread
      - {routine: matched_cross, with: {type: cross, words: a committed cross}}

  - id: MIT-123
    title: Committed block trade
    section: 4.2.26
    note: *with_staff
    proves: A block trade between two firms is executed when both halves are in.
    pitfalls: The other half must name this firm as its counterparty.
    steps:
      - {routine: matched_cross, with: {type: btf, words: a committed block trade}}

  - id: MIT-124
    title: Cancel a trade on the same day
    section: 4.2.27
    mandatory: true
    needs: {post_trade: logged_on}
    note: LSE withdrew crosses from its specifications in January 2024. The guide has one request, and the specification one from each side. The second is sent only if the first leaves the trade standing.
    proves: A trade is undone once both of its sides have asked on the post-trade gateway.
    pitfalls: The post-trade gateway acknowledges each request. The execution reports come on the trading session.
    steps:
      - routine: spread
      - routine: internal_cross
      - do: Ask to cancel the buying side.
        send: trade_cancel
        expect:
          - report_taken
          - one_of:
              - pattern: trade_cancelled
                as: undone
                check: >-
                  $[(m.get('TradeID'), m.TrdRptStatus) for m in messages('TradeCaptureReportAck', 'post_trade')]
                  == [(m.get('TradeID'), 'Accepted') for m in messages('TradeCaptureReport', 'post_trade', 'out')]
                means: the trade is cancelled, with every request acknowledged
              - {pattern: trade_cancelled, silence: 2, means: no cancel yet}
        record: [TradeID]
      - do: Ask to cancel the selling side.
        when: $not has('undone')
        send: {template: trade_cancel, NoSides: [{Side: Sell}]}
        expect: {all: [report_taken, trade_cancelled]}
      - do: See both fills undone on the trading session.
        expect: {for: cross, all: [{pattern: fill_undone, Side: Buy}, {pattern: fill_undone, Side: Sell}]}

  - id: MIT-125
    title: Cancel a trade of the previous day
    section: 4.2.28
    mandatory: true
    needs: {post_trade: logged_on}
    note: LSE withdrew crosses from its specifications in January 2024. The gateway refuses today's date here, so the report is dated yesterday. It answers with an acknowledgement and a trade report, not an execution report.
    proves: An earlier day's trade is reversed by reporting its opposite, with the sub type PC.
    pitfalls: PC is 24 on the wire. The report names both sides, and gets a new trade id.
    steps:
      - routine: spread
      - routine: internal_cross
      - do: Report the opposite trade as a previous-day contra.
        send: contra_trade
        expect:
          - report_taken
          - {message: TradeCaptureReport, ExecType: Trade, TrdType: PreviousDayContra, FirmTradeID: $sent.FirmTradeID}
        record: [FirmTradeID, TradeID]
