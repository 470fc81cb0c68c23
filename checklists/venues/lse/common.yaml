# What the FIX and native checklists share. Each adds the templates and patterns in which the protocols differ.
include: [sign-off.yaml, suspension.yaml]
guide: MIT502 Guide to Application Certification, issue 18.0 (2024)
counterparty: London Stock Exchange, Customer Development Service

values:
  firm: {help: The member firm's id.}
  trader_group: {help: The trader group that owns the orders.}
  other_firm: {help: The member on the other side of a committed cross. The staff name it.}
  lot: {help: The size of an ordinary test order., type: number, default: 100}
  block: {help: A size large enough for a hidden order or a block trade., type: number, default: 10000}
  mifid_client: {help: "The client's MiFID II short code, from 4 up. 0 is none, 1 aggregated, 2 pending allocation.", type: number, default: 0}
  mifid_client_kind: {help: "What a client's short code stands for: Firm or Person.", default: Firm}
  mifid_decision_maker: {help: "The investment decision maker's short code, from 4 up. 0 is none.", type: number, default: 0}
  mifid_decision_maker_kind: {help: "What the decision maker's short code stands for: Person or Algorithm.", default: Person}
  mifid_trader: {help: "The executing trader's short code, from 4 up. 3 says that the client decided.", type: number, default: 3}
  mifid_trader_kind: {help: "What the trader's short code stands for: Person or Algorithm.", default: Person}
  more_passwords: {help: "Other gateways whose password MIT-500 changes: post_trade, drop_copy.", default: ""}
instruments:
  main: {help: The instrument that the cases trade.}
instrument_fields:
  id: {help: LSE's instrument id.}
  reference: {help: A price inside the spread. The cases trade within 10 ticks of it and move it if others are in the way., type: number}
  tick: {help: The price step at that price., type: number}
  partition: {help: The partition (LoadID) that holds it., type: number, optional: true}
derived:
  middle: $main.reference
  passive_buy: $main.reference - 10 * main.tick
  passive_sell: $main.reference + 10 * main.tick
  aggressive_buy: $main.reference + 5 * main.tick
  # The codes below 4 are reserved, and take no qualifier.
  client_qualifier: $mifid_client_kind if mifid_client >= 4 else ''
  decision_maker_qualifier: $mifid_decision_maker_kind if mifid_decision_maker >= 4 else ''
  trader_qualifier: $mifid_trader_kind if mifid_trader >= 4 else ''
  peak: $entered(iceberg).DisplayQty
  cross_id: $f"{firm}{now():%Y%m%d%H%M%S}"

questions:
  auctions: Do you trade in the auctions?
  special_orders: Do you send pegged, stop, hidden, iceberg or named orders?
  crosses: Do you send crosses or block trades?
  rfqs: Do you send or answer requests for quote?
  quotes: Do you quote?
  new_software: Is the software new to the exchange?

needs: {trading: logged_on, phase: continuous, trading_user: active, post_trade_user: active}
states:
  phase:
    assumes: continuous
    to:
      continuous: {routine: phase, with: {phase: continuous, words: continuous trading}}
      opening_auction: {routine: phase, with: {phase: opening_auction, words: an opening auction call}}
      closing_auction: {routine: phase, with: {phase: closing_auction, words: the closing auction call}}
  trading_user: {assumes: active, to: {active: {routine: unsuspend, with: {gateway: trading}}}}
  post_trade_user: {assumes: active, to: {active: {routine: unsuspend, with: {gateway: post_trade}}}}

cancel: {order: cancel, quote: quote_cancel, cross: cross_cancel}
amend: {order: amend, quote: quote_amend}

templates:
  limit_order: {template: order, must: {OrdType: Limit}, Price: $passive_buy}
  day_order: {template: limit_order, must: {TimeInForce: [Day, {absent: true}]}}
  market_order: {template: order, must: {OrdType: Market}}
  trade_cancel:
    label: Cancel a trade on the same day
    message: TradeCaptureReport
    gateway: post_trade
    must: {TradeReportType: Cancel, TradeID: $fill.TradeMatchID}
    DecimalTVTIC: $fill.DecimalTVTIC
    TradeReportTransType: New
    SecurityID: $main.id
    SecurityIDSource: Exchange
    NoSides: [{Side: Buy}]
  contra_trade:
    label: Reverse an earlier day's trade
    message: TradeCaptureReport
    gateway: post_trade
    must: {TradeReportType: Submit, TrdSubType: PC}
    FirmTradeID: $new_id()
    TradeHandlingInstr: TwoParty
    TradeReportTransType: New
    TrdType: PreviousDayContra
    TransactTime: $now(days=-1)
    LastQty: $fill.LastQty
    LastPx: $fill.LastPx
    SettlDate: $now(days=2)
    SecurityID: $main.id
    SecurityIDSource: Exchange
    NoSides:
      - Side: Sell
        OrderCapacity: DEAL
        NoPartyIDs:
          - {PartyID: $firm, PartyIDSource: Proprietary, PartyRole: ExecutingFirm}
          - {PartyID: $trader_group, PartyIDSource: Proprietary, PartyRole: TraderGroup}
      - Side: Buy
        NoPartyIDs: [{PartyID: $firm, PartyIDSource: Proprietary, PartyRole: Counterparty}]

patterns:
  rests: {message: ExecutionReport, ExecType: New, OrdStatus: New}
  accepted: {message: ExecutionReport, ExecType: [New, Trade]}
  accepted_or_parked: {message: ExecutionReport, ExecType: [New, Suspended, Trade]}
  trades: {message: ExecutionReport, ExecType: Trade, LastQty: {above: 0}}
  filled: {pattern: trades, OrdStatus: Filled}
  amended: {message: ExecutionReport, ExecType: Replaced}
  cancelled: {message: ExecutionReport, ExecType: Canceled}
  both_sides_filled: {all: [{pattern: filled, Side: Buy, as: fill}, {pattern: filled, Side: Sell}]}
  rfq_accepted: {message: QuoteStatusReport, QuoteStatus: Accepted, RFQID: {present: true}}
  report_taken: {message: TradeCaptureReportAck, TrdRptStatus: Accepted}
  trade_cancelled: {message: TradeCaptureReport, ExecType: TradeCancel, TradeReportType: Cancel}
  fill_undone: {message: ExecutionReport, ExecType: TradeCancel, TradeMatchID: $fill.TradeMatchID}
  fix_password_changed: [{message: Logon, SessionStatus: Active}, {line: up}]
  fix_locked_out: [{message: Logout, SessionStatus: AccountLocked}, {line: closed}]
  logged_out: [{message: Logout}, {line: closed, orderly: true}]
  heartbeats: {all: [{message: Heartbeat}, {message: Heartbeat, direction: out}]}

routines:
  phase:
    - do: Have {main.id} in <words>.
      say: Please put instrument {main.id} into <words>.
      exchange: {action: phase, instrument: $main.id, phase: <phase>}
  liquidity:
    with: {size: $lot, price: $middle}
    steps:
      - do: Rest a sell order to trade against.
        setup: true
        send: {template: limit_order, Side: Sell, Price: <price>, OrderQty: <size>, DisplayQty: <size>}
        resting: main
        expect: rests
  no_offers:
    - do: See that nobody offers at {<price>} or below, with an order that trades at once or lapses.
      setup: true
      send: {template: limit_order, TimeInForce: IOC, Price: $<price>}
      resting: main
      expect: {message: ExecutionReport, ExecType: [Expired, Canceled]}
  # A cross must be priced within the visible spread. With these two on the book, no other order can put it outside.
  spread:
    - each: [{side: Buy, word: bid, ticks: -1}, {side: Sell, word: offer, ticks: 1}]
      do: Rest the best <word>, a tick from the price of the cross.
      setup: true
      send: {template: limit_order, Side: <side>, Price: $middle + <ticks> * main.tick}
      resting: main
      expect: rests
  resting_order:
    with: {as: order, which: a}
    steps:
      - do: Place <which> buy order that rests on the book.
        send: {template: limit_order, as: <as>}
        resting: main
        expect: rests
        record: [OrderID, ClOrdID]
  uncrossing:
    - routine: liquidity
    - do: Let the auction uncross.
      say: Please end the auction in {main.id}, so that order {order.OrderID} trades.
      exchange: {action: phase, instrument: $main.id, phase: continuous}
      sets: {phase: continuous}
      precondition: true
      expect: {pattern: trades, for: order, TradeLiquidityIndicator: Auction}
  offset_order:
    - do: Enter an at-the-close order with an offset.
      send: {template: offset_order, as: order}
      expect: {message: ExecutionReport, ExecType: [New, Suspended]}
      record: [OrderID, ClOrdID]
  flagged_order:
    - do: Enter an order flagged as <words>.
      send: {template: <template>}
      expect: accepted
      record: [OrderID, MDEntryID, ClOrdID]
  internal_cross:
    with: {type: cross, words: an internal cross}
    steps:
      - do: Enter <words>, with the firm on both sides.
        send: {template: "internal_<type>", as: cross}
        expect: both_sides_filled
        record: [OrderID, ClOrdID, TradeMatchID]
  committed_cross:
    - do: Enter the selling half of <words>.
      send: {template: "committed_<type>", as: cross}
      expect: rests
      record: [OrderID, ClOrdID, CrossID]
  withdrawn_cross:
    - routine: committed_cross
    - do: Cancel it before the other firm answers.
      send: {template: cross_cancel, for: cross}
      expect: {pattern: cancelled, for: cross}
      record: [OrderID, ClOrdID]
  matched_cross:
    - routine: committed_cross
    - do: Have the staff enter the buying half.
      say: Please enter the buy side of <words> {cross.CrossID} in {main.id}, {cross.LeavesQty} at {cross.Price}.
      exchange: {action: match_cross, cross_id: $cross.CrossID}
      expect: {pattern: filled, for: cross}
      record: [OrderID, ClOrdID]
  rfq:
    - do: Send <words>.
      send: {template: <template>, as: rfq}
      expect: rfq_accepted
      record: [QuoteReqID, RFQID]
  rfq_trade:
    - {routine: rfq, with: {template: manual_rfq, words: a manual request for quote}}
    - do: Have the staff quote.
      say: Please answer RFQ {rfq.RFQID} with a quote.
      exchange: {action: quote_rfq, rfq_id: $rfq.RFQID}
      expect: {pattern: rfq_quoted, for: rfq, as: answer}
    - do: Trade with the quote.
      send: {template: rfq_hit, for: rfq}
      expect: {pattern: trades, for: rfq, as: fill}
      record: [RFQID, TradeMatchID]
  password_change:
    - do: Log on to {gateway_names.<gateway>}, giving a new password.
      when: $<tested>
      session: {action: logon, gateway: <gateway>, must: {NewPassword: {present: true}}, NewPassword: $new_password()}
      expect: <changed>
      record: {Gateway: $gateway_names.<gateway>, User: $gateways.<gateway>.user}
    - do: Log out.
      when: $<tested>
      session: {action: logout, gateway: <gateway>}
      expect: logged_out
    - do: Log on with the new password.
      when: $<tested>
      session: {action: logon, gateway: <gateway>}
    - {do: Log out again., session: {action: logout, gateway: <gateway>}, setup: true, when: $<tested> and rehearsal}
    - do: Change the password back.
      setup: true
      when: $<tested> and rehearsal
      session: {action: logon, gateway: <gateway>, NewPassword: $old_password()}
      expect: <changed>
  executable_quote:
    - do: Put a two-sided executable quote on the book.
      send: {template: executable_quote, as: quote}
      expect: quote_accepted
      resting: main
      record: [QuoteMsgID, ClOrdID]
