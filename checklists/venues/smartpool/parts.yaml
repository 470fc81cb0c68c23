# The sends, expectations and steps that the cases share.
# The session adds MsgSeqNum, the member code and a ClOrdID by the policy to a request that has none.
templates:
  peg:
    label: Mid-point peg
    message: NewOrder
    Symbol: $main.id
    MIC: $main.mic
    Side: Buy
    OrderQty: $size
    Rule80A: Client
    ConfirmFlag: Yes
    must: {OrdType: Pegged, ExecInst: MidPeg, TimeInForce: Day, Price: {at_most: 0}, ExpireTime: {absent: true}}
  ioc_peg: {label: IOC peg, template: peg, must: {TimeInForce: IOC}}
  gtt_peg:
    label: Good-till-time peg
    template: peg
    ExpireTime: $time_in(900)
    must: {TimeInForce: GTT, ExpireTimeFlag: Time, ExpireTime: {matches: '^[0-2]\d[0-5]\d[0-5]\d$'}}
  auction_market:
    label: Market order for the auction
    template: peg
    Symbol: $crossing.id
    MIC: $crossing.mic
    must: {OrdType: Market, ExecInst: Cross, TimeInForce: VFA}
  auction_limit: {label: Limit order for the auction, template: auction_market, Price: $crossing.reference, must: {OrdType: Limit, Price: {above: 0}}}
  vwap_market: {label: Market order for the VWAP crossing, template: auction_market, must: {TimeInForce: VWAP}}
  vwap_limit: {label: Limit order for the VWAP crossing, template: auction_limit, must: {TimeInForce: VWAP}}
  cancel:
    label: Cancel an order
    message: Cancel
    OrigClOrdID: $it.ClOrdID
    OrderID: $it.OrderID
    OnBehalfOfCompID: $it.get('OnBehalfOfCompID', '')
    Symbol: $it.Symbol
    Side: $it.Side
  same_terms:
    OrderQty: $it.OrderQty
    Price: $it.Price or ''
    OrdType: $it.OrdType
    ExecInst: $it.ExecInst
    TimeInForce: $it.TimeInForce
    ExpireTime: $it.get('ExpireTime', '')
    Rule80A: $it.Rule80A
  amend: {label: Amend an order, template: [cancel, same_terms], message: CancelReplace, ExpireTimeFlag: "$it.get('ExpireTimeFlag', '')", ConfirmFlag: Yes}
  bulk_cancel: {message: Cancel, Symbol: $main.id, must: {OrigClOrdID: 0, OrderID: 0}}

patterns:
  accepted: {message: OrderAck, ClOrdID: $sent.ClOrdID, OrderID: {above: 0}, means: OrderAck with our ClOrdID}
  rejected: {message: Reject, ClOrdID: $sent.ClOrdID, means: Reject with our ClOrdID}
  killed: {message: OrderKilled, for: order}
  price_echoed: {pattern: accepted, Price: $sent.Price, means: OrderAck with our ClOrdID and exactly our price}
  fill: {message: OrderFill, for: order, as: fill, LastPx: {above: 0}}
  amended: {sequence: [{message: ReplaceAck}, {message: OrderReplaced}], OrderID: $order.OrderID}
  cancelled: {sequence: [{message: CancelAck}, {message: OrderKilled}], OrderID: $order.OrderID}
  both_killed: {all: [{for: order}, {for: other}], message: OrderKilled}
  bulk_done:
    message: BulkCancelAck
    TotalAffectedOrders: $len([kill for kill in messages('OrderKilled') if kill.Symbol == main.id and not kill.duplicate])
  nothing_found: {one_of: [rejected, killed]}

routines:
  # One step each, so a case may give its own `do`, `send` or `expect` beside the routine's name.
  enter:
    - do: Enter a mid-point peg that rests.
      send: {template: peg, as: order}
      resting: main
      expect: accepted
      record: [OrderID, ClOrdID]
  amend:
    - do: Double its quantity.
      send: {template: amend, for: order, OrderQty: $2 * size}
      expect: amended
      record: [OrderID, ClOrdID]
  cancel:
    - {do: Cancel it., send: {template: cancel, for: order}, expect: cancelled, record: [OrderID, ClOrdID]}
  staff_cancel:
    with: {order: order, gateway: trading}
    steps:
      - do: Have the staff cancel order {<order>.OrderID}.
        say: Please cancel our order {<order>.OrderID} in {<order>.Symbol}.
        exchange: {action: cancel_order, order_id: $<order>.OrderID}
        expect: {message: OrderKilled, gateway: <gateway>, for: <order>, DeliverToCompID: $<order>.OnBehalfOfCompID}
        record: [OrderID, MsgSeqNum]
  staff_fill:
    with: {quantity: size}
    steps:
      - do: Have the staff trade {<quantity>} against it.
        say: Please trade {<quantity>} against our order {order.OrderID} in {order.Symbol}.
        exchange: {action: trade_against, order_id: $order.OrderID, quantity: $<quantity>}
        expect: {pattern: fill, total: {LastQty: $<quantity>}}
        record: [UTPEXID, LastPx]
  liquidity:
    with: {on: main, quantity: size}
    steps:
      - do: Have the staff offer {<quantity>}.
        say: Please enter a sell order for {<quantity>} in {<on>.id}, as the only one.
        exchange: {action: add_liquidity, instrument: $<on>.id, side: Sell, quantity: $<quantity>}
        sets: {book: stocked}
  phase:
    with: {on: crossing}
    steps:
      - do: Have {<on>.id} put in <words>.
        say: Please put {<on>.id} in <words>.
        exchange: {action: phase, instrument: $<on>.id, phase: <phase>}
  cross:
    - do: Have the staff run the crossing.
      say: Please end the call in {crossing.id}, so that it crosses.
      exchange: {action: phase, instrument: $crossing.id, phase: continuous}
      sets: {phase: continuous}
      record: [OrderID, UTPEXID, LastPx]
  status:
    with: {on: main}
    steps:
      - do: Have {<on>.id} set to <status>.
        say: Please set the status of {<on>.id} to <status>.
        exchange: {action: set_status, instrument: $<on>.id, status: <status>}
  create_trade:
    - do: Have the staff create a trade at {four_decimals}.
      say: Please create a trade in which we buy {size} of {crossing.id} at {four_decimals}.
      exchange:
        {action: create_trade, gateway: trading, instrument: $crossing.id, side: Buy, quantity: $size,
         price: $four_decimals}
      expect:
        {message: OrderFill, as: fill, Symbol: $crossing.id, Side: Buy, LastPx: $four_decimals, total: {LastQty: $size}}
      record: [UTPEXID, LastPx]
  stands:
    with: {order: order, filled: 0, open: 0}
    steps:
      - do: Check the order in the blotter.
        expect:
          state: $(row(<order>).status, row(<order>).filled, row(<order>).leaves) == ('<status>', <filled>, <open>)
          means: it is <status>, with {<filled>} filled and {<open>} open
  # If more has filled than the staff offered, somebody else was selling too.
  stands_after_offer:
    - {routine: stands, with: {filled: <filled>, open: <open>}, precondition: true, sets: {book: empty}}
  trade_stands:
    - do: Check the trade in the blotter.
      expect:
        state: $[(t.status, t.price) for t in blotter.trades if t.trade_id == str(fill.UTPEXID)] == [('<status>', fill.LastPx)]
        means: trade {fill.UTPEXID} is there once, as <status>, at {fill.LastPx}

  # Longer runs.
  enter_two:
    - {routine: enter}
    - {routine: enter, do: Enter a second one., send: {template: peg, as: other}}
  both_gone:
    - {routine: stands, with: {status: Cancelled}}
    - {routine: stands, do: Check the second one., with: {status: Cancelled, order: other}}
  bulk_cancel:
    - {routine: enter_two}
    - do: Send a bulk cancel for {main.id}.
      send: bulk_cancel
      expect: [{message: BulkCancelAck}, both_killed, bulk_done]
      record: [TotalAffectedOrders]
    - {routine: both_gone}
  take_liquidity:
    with: {template: peg, quantity: size, open: 0}
    steps:
      - {routine: liquidity, with: {quantity: <quantity>}}
      - do: Enter <what> to buy {size}.
        send: {template: <template>, as: order}
        expect: [accepted, {pattern: fill, total: {LastQty: {at_least: $<quantity>}}}]
        record: [OrderID, UTPEXID, LastPx]
      - {routine: stands_after_offer, with: {status: <status>, filled: <quantity>, open: <open>}}
  part_filled_ioc:
    - {routine: liquidity, with: {quantity: half}}
    - do: Enter an IOC peg to buy {size}.
      send: {template: ioc_peg, as: order}
      expect: [accepted, {pattern: fill, total: {LastQty: {at_least: $half}}}, <remainder>]
      record: [OrderID, UTPEXID]
    - do: Check the order in the blotter.
      expect: {state: $row(order).filled == half and not row(order).live, means: "{half} is filled and nothing is open"}
      precondition: true
      sets: {book: empty}
  unmatched_ioc:
    - do: Enter an IOC peg with nothing on the other side.
      send: {template: ioc_peg, as: order}
      resting: main
      expect: nothing_found
      record: [ClOrdID, Text]
    - do: Check the order in the blotter.
      expect: {state: $row(order).filled == 0 and not row(order).live, means: nothing is filled and nothing is open}
  crossed:
    with: {quantity: size, status: Filled, outcome: {pattern: fill, total: {LastQty: $size}}}
    steps:
      - {routine: liquidity, with: {on: crossing, quantity: <quantity>}}
      - {routine: enter, do: "Enter a market order to buy {size} in the crossing.", send: {template: <template>, as: order}}
      - {routine: cross, expect: <outcome>}
      - {routine: stands_after_offer, with: {status: <status>, filled: <quantity>, open: 0}}
  left_out:
    - {routine: enter, do: Enter a limit order with nothing on the other side., send: {template: <template>, as: order}}
    - {routine: cross, expect: killed}
    - {routine: stands, with: {status: Cancelled}}
  lapse:
    - routine: enter
      do: Enter a good-till-time peg that lapses soon.
      send: {template: gtt_peg, as: order, ExpireTime: "$time_in(max(gtt_seconds * pace, 2))"}
    - do: Wait until {order.ExpireTime}.
      expect:
        pattern: killed
        check: $lapsed_on_time(order.ExpireTime, message.TransactTime)
        means: the order is killed at its ExpireTime
      timeout: $gtt_seconds * pace + 15
    - {routine: stands, with: {status: Cancelled}}
  overnight:
    - {routine: enter, do: Enter a day peg with no expiry time.}
    - {do: Log off for the night., session: logout}
    - do: Have the staff end the day and start the next.
      say: Please end the trading day and start the next, leaving our order {order.OrderID} unfilled.
      exchange: next_day
    - each: [trading, second, drop_copy, bureau]
      do: Start the new day's counts on {gateways.<each>.user}.
      when: $has('<each>')
      setup: true
      session: {action: set_sequence, gateway: <each>, next_in: 1, next_out: 1}
    - do: Log on from the start of the day.
      session: {action: logon, must: {LastMsgSeqNum: 0}}
      expect: [{message: Logon}, killed]
      record: [OrderID, MsgSeqNum]
    - {routine: in_sequence}
    - {routine: stands, with: {status: Cancelled}}
  bust:
    - do: Have the staff cancel the trade.
      say: Please cancel trade {fill.UTPEXID} in {fill.Symbol}.
      exchange: {action: bust_trade, trade_id: $fill.UTPEXID}
      expect:
        {message: BustCorrect, for: fill, TradeChangeType: Bust, UTPEXID: $fill.UTPEXID, LastQty: $fill.LastQty,
         LastPx: $fill.LastPx}
      record: [UTPEXID, LastQty, LastPx]
    - {routine: trade_stands, with: {status: Busted}}
  copied_trade:
    - {routine: enter}
    - {routine: staff_fill}
    - do: Find the trade on the drop copy.
      expect:
        {gateway: drop_copy, message: ExtendedResponse, for: order, UTPEXID: $fill.UTPEXID, LastQty: $fill.LastQty,
         LastPx: $fill.LastPx, Side: $fill.Side}
      record: [UTPEXID]
    - {routine: trade_stands, with: {status: Traded}}

  # Sessions.
  refused_logon:
    with: {gateway: trading}
    steps:
      - do: <do>
        session: <logon>
        expect: {sequence: [{message: LogonReject, RejCode: <code>}, {line: closed}], gateway: <gateway>}
        record: [RejCode, Text]
      - do: Check that the logon is not tried again.
        expect: {silence: 5, message: Logon, direction: out, gateway: <gateway>}
  log_off:
    - {routine: enter, do: "Enter a peg, for the staff to cancel later."}
    - {do: Log off by closing the line., session: logout, expect: {line: closed, by: firm, orderly: true}}
  logged_off_by_staff:
    - {routine: enter, do: "Enter a peg, for the staff to cancel later."}
    - do: Have the staff end the session.
      say: Please log off our SLE {gateways.trading.user}.
      exchange: {action: cut_line, gateway: trading}
      expect: {line: closed, by: venue}
      sets: {trading: logged_off}
  start:
    - {do: Log on with the number of the last message received., session: logon, record: [LastMsgSeqNum]}
  restart:
    with: {then: {line: up}}
    steps:
      - do: Log on with the number of the last message received.
        session: {action: logon, as: logon, must: {LastMsgSeqNum: {at_least: $order.MsgSeqNum}}}
        expect: [{message: Logon, as: answer, LastMsgSeqNum: $last_sent()}, <then>]
        record: {We had: $logon.LastMsgSeqNum, The venue had: $answer.LastMsgSeqNum}
  restart_with_pending:
    - do: Have the staff cancel the order while you are logged off.
      say: Please cancel our order {order.OrderID} in {order.Symbol} now, before we log on.
      exchange: {action: cancel_order, order_id: $order.OrderID}
    - {routine: restart, with: {then: killed}}
    - {routine: order_flows}
  order_flows:
    - routine: enter
      do: Enter a new order, with the next number due.
      send:
        template: peg
        as: other
        must: {MsgSeqNum: {above: $answer.LastMsgSeqNum, at_most: $answer.LastMsgSeqNum + 1}}
    - {routine: in_sequence}
  in_sequence:
    - do: Check the venue's numbering.
      expect: {state: $unbroken(), means: "its messages follow on from the logon, with none skipped or doubled"}
  replay:
    - {routine: enter, expect: {pattern: accepted, as: ack}}
    - {routine: cancel}
    - {do: Log off., session: logout}
    - do: <do>
      session: <logon>
      expect: [{message: Logon}, {pattern: killed, replayed: true, MsgSeqNum: $order.MsgSeqNum}]
    - {routine: in_sequence}
    - {routine: stands, do: Check that the replay changed nothing., with: {status: Cancelled}}

  # ClOrdIDs.
  regular_id:
    - routine: enter
      do: Enter an order whose ClOrdID starts with instance <instance>.
      send:
        template: peg
        ClOrdID: $client_id('<instance>')
        must: {ClOrdID: {above: 0}}
        check: $leads_with(message.ClOrdID, '<instance>')
        means: the ClOrdID starts with <instance>
  bureau_id:
    with: {prefix: gateways.bureau.bureau_prefix, instance: gateways.bureau.instance, outcome: accepted}
    steps:
      - do: Enter an order whose negative ClOrdID starts with prefix {<prefix>} and instance {<instance>}.
        send:
          template: peg
          gateway: bureau
          ClOrdID: $client_id(<instance>, <prefix>)
          must: {ClOrdID: {below: 0}}
          check: $leads_with(message.ClOrdID, <prefix> + <instance>)
          means: the ClOrdID starts with {<prefix>}{<instance>}
        expect: <outcome>
        record: [OrderID, ClOrdID, Text]
  amend_over_fix:
    - {routine: enter, do: Enter a peg over UTP-Direct., send: {template: peg, as: order, gateway: <binary>}}
    - do: Double its quantity over FIX, with a ClOrdID of digits.
      send:
        template: [cancel, same_terms]
        message: OrderCancelReplaceRequest
        gateway: <fix>
        for: order
        HandlInst: Automated
        OrderQty: $2 * size
        TransactTime: $now()
        must: {ClOrdID: {matches: '^-?\d+$'}}
      expect: {message: ExecutionReport, ExecType: Replaced, OrderID: $order.OrderID}
      record: [OrderID, ClOrdID]
    - {routine: stands, with: {status: New, open: 2 * size}}

  # Refusals.
  forbid:
    - {routine: status, with: {status: forbidden}, sets: {status: forbidden}}
  reopen:
    - {routine: status, with: {status: open}, sets: {status: open}}
  refused_order:
    - {do: <do>, send: <send>, expect: rejected, record: [ClOrdID, ErrorCode, Text]}
    - {routine: stands, with: {status: Rejected}}
  refused_change:
    - {do: <do>, send: <send>, expect: rejected, record: [ClOrdID, ErrorCode, Text]}
    - {routine: stands, do: Check that the order is unchanged., with: {status: New, open: size}}

  # Prices and markets.
  priced:
    - routine: enter
      do: Enter a limit order at {<price>}.
      send: {template: auction_limit, as: order, Price: $<price>, check: $decimals(message.Price) == <places>,
             means: the price has <places> decimals}
      expect: price_echoed
      record: [OrderID, Price, PriceScale]
  lit_order:
    - routine: enter
      when: $has('<market>')
      do: Enter a limit order on <name>.
      resting: <market>
      send:
        template: peg
        as: <market>_order
        Symbol: $<market>.id
        MIC: $<market>.mic
        Price: $<market>.reference - 5 * <market>.tick
        must: {Symbol: $<market>.id, OrdType: Limit, Price: {above: 0}, ExecInst: {absent: true}}
      expect: {pattern: accepted, Symbol: $<market>.id, means: "OrderAck with our ClOrdID, in {<market>.id}"}
  each_market:
    - {routine: enter, do: Enter a peg on SmartPool., when: several_markets}
    - {routine: lit_order, with: {market: euronext, name: Euronext's lit market}}
    - {routine: lit_order, with: {market: arca, name: NYSE Arca Europe}}
  for_member:
    with: {gateway: bureau}
    steps:
      - routine: enter
        do: Enter a peg for member {<member>} through {gateways.<gateway>.user}.
        send: {template: peg, gateway: <gateway>, as: <order>, must: {OnBehalfOfCompID: $<member>}}
        expect: {pattern: accepted, DeliverToCompID: $<member>, means: "OrderAck with our ClOrdID, for {<member>}"}
        record: [OrderID, DeliverToCompID]
  each_member:
    - {routine: for_member, with: {member: gateways.bureau.member, order: order}}
    - {routine: for_member, with: {member: other_client, order: other}}
