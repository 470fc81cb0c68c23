cases:
  - id: MIT-200
    title: Log on to the post-trade gateway
    section: 4.3.1
    scope: post_trade
    needs: {post_trade: logged_off, trading: any}
    proves: The firm reaches the post-trade gateway with its own user and password.
    pitfalls: The venue's CompID here differs from the trading gateway's, and a wrong one is answered by closing the line.
    steps:
      - do: Connect and log on.
        session: {action: logon, gateway: post_trade}

  - id: MIT-201
    title: Download the day's trades
    section: 4.3.2
    scope: post_trade
    needs: {post_trade: logged_on}
    proves: The firm can fetch its trades again, and gets as many as it is promised.
    pitfalls: With no trade today the request is refused. Requests are limited in number for each day.
    steps:
      - routine: liquidity
      - do: Trade with it, so that there is something to download.
        setup: true
        send: {template: limit_order, Price: $middle}
        expect: filled
      - do: Ask for all of today's trades.
        send: {message: TradeCaptureReportRequest, gateway: post_trade, TradeRequestID: $new_id(), TradeRequestType: All}
        expect:
          - {message: TradeCaptureReportRequestAck, as: promise, TradeRequestStatus: Accepted, TotNumTradeReports: {above: 0}}
          - {message: TradeCaptureReport, count: $promise.TotNumTradeReports - 1, TradeRequestID: $sent.TradeRequestID}
          - {message: TradeCaptureReport, LastRptRequested: "Yes", TradeRequestID: $sent.TradeRequestID}
        record: {TradeRequestID: $promise.TradeRequestID, Reports: $promise.TotNumTradeReports}

  - id: MIT-300
    title: Log on to the drop-copy gateway
    section: 4.4.1
    scope: drop_copy
    needs: {drop_copy: logged_off, trading: any}
    proves: The firm reaches the drop-copy gateway with its own user and password.
    pitfalls: It is a separate session, with sequence numbers of its own.
    steps:
      - do: Connect and log on.
        session: {action: logon, gateway: drop_copy}

  - id: MIT-301
    title: Download the open orders
    section: 4.4.2
    scope: drop_copy
    needs: {drop_copy: logged_on}
    proves: The firm can fetch the open orders of a trader group.
    pitfalls: With no open order the answer is a single rejected report. Each partition marks its own last report.
    steps:
      - routine: resting_order
      - do: Ask for the trader group's open orders.
        send:
          message: OrderMassStatusRequest
          gateway: drop_copy
          must: {MassStatusReqType: Party}
          MassStatusReqID: $new_id()
          NoPartyIDs: $[group_party]
        expect:
          {message: ExecutionReport, for: order, ExecType: OrderStatus, OrdStatus: New, MassStatusReqID: $sent.MassStatusReqID}
        record: [MassStatusReqID, {Trader group: $trader_group}]
