id: lse-fix
title: LSE FIX
summary: Orders, quotes, RFQs, post trade and drop copy
order: 10
include: [common.yaml]
simulator: lse.fix
caveat: The cross messages have left LSE's specifications, so their layouts are provisional.

gateways:
  trading: {protocol: lse.fix, label: trading}
  post_trade: {protocol: lse.fix, label: post trade, optional: true}
  drop_copy: {protocol: lse.fix, label: drop copy, optional: true}

questions:
  post_trade: Do you use the post-trade gateway?
  drop_copy: Do you use the drop-copy gateway?

derived:
  group_party: {PartyID: $trader_group, PartyIDSource: Proprietary, PartyRole: TraderGroup}
  short_codes: >-
    $[{'PartyID': code, 'PartyIDSource': 'ShortCode', 'PartyRole': role} | ({'PartyRoleQualifier': kind} if kind else {})
    for role, code, kind in [('Client', client_code, client_qualifier),
    ('InvestmentDecisionMaker', decision_maker_code, decision_maker_qualifier),
    ('ExecutingTrader', trader_code, trader_qualifier)]]
  parties: $[group_party] + short_codes
  cross_parties: "$parties + [{'PartyID': firm, 'PartyIDSource': 'D', 'PartyRole': 'ExecutingFirm'}]"
  own_side: {Side: Sell, ClOrdID: $new_id(), NoPartyIDs: $cross_parties, OrderCapacity: DEAL, AccountType: House}
  other_side: {Side: Buy, NoPartyIDs: [{PartyID: $other_firm, PartyIDSource: Proprietary, PartyRole: Counterparty}]}
  rfq_terms:
    {SecurityID: $main.id, SecurityIDSource: Exchange, Side: Buy, OrderQty: $block, AccountType: House, NoPartyIDs: $parties}
  quote_id: $quote.QuoteMsgID
  # A rehearsal does not sit through half-minute heartbeats.
  heartbeat: $gateways.trading.heartbeat if pace == 1 else 1

needs: {drop_copy_user: active}
states:
  drop_copy_user: {assumes: active, to: {active: {routine: unsuspend, with: {gateway: drop_copy}}}}

templates:
  instrument: {SecurityID: $main.id, SecurityIDSource: Exchange}
  order:
    template: instrument
    message: NewOrderSingle
    ClOrdID: $new_id()
    NoPartyIDs: $parties
    TimeInForce: Day
    Side: Buy
    OrderQty: $lot
    DisplayQty: $lot
    AccountType: House
    OrderCapacity: DEAL
    TransactTime: $now()
  offset_order: {template: order, must: {OrdType: Offset, TimeInForce: AtTheClose, Offset: {present: true}}, Offset: -50}
  pegged_order: {template: order, must: {OrdType: Pegged}, OrderQty: $block, DisplayQty: 0}
  random_iceberg: {template: limit_order, must: {DisplayMethod: Random}}
  named_order: {template: limit_order, must: {PreTradeAnonymity: Named}}
  algorithm_order:
    template: limit_order
    must: {NoOrderAttributes: [{OrderAttributeType: Algorithm, OrderAttributeValue: Yes}]}
  liquidity_order:
    template: limit_order
    must: {NoOrderAttributes: [{OrderAttributeType: LiquidityProvision, OrderAttributeValue: Yes}]}
  dea_order: {template: limit_order, must: {OrderOrigination: DEA}}
  change:
    ClOrdID: $new_id()
    OrigClOrdID: $it.ClOrdID
    OrderID: $it.OrderID
    SecurityID: $it.SecurityID
    SecurityIDSource: Exchange
    NoPartyIDs: $[group_party]
    Side: $it.Side
    TransactTime: $now()
  cancel: {template: change, message: OrderCancelRequest}
  amend:
    template: change
    message: OrderCancelReplaceRequest
    OrdType: $it.OrdType
    OrderQty: $it.OrderQty
    DisplayQty: $it.DisplayQty
    # The reports on an offset order show the price that the venue worked out, which is not a limit to repeat.
    Price: $'' if it.OrdType == 'Offset' else it.get('Price')
    StopPx: $it.get('StopPx')
    ExpireTime: $it.get('ExpireTime')
    ExpireDate: $it.get('ExpireDate')
    DisplayMethod: $it.get('DisplayMethod')
    Offset: $it.get('Offset') if it.OrdType == 'Offset' else ''
  offset_amend: {template: amend, Offset: -40}

  cross:
    template: instrument
    message: NewOrderCross
    CrossID: $new_id()
    CrossPrioritization: None
    OrdType: Limit
    Price: $middle
    TimeInForce: Day
    TransactTime: $now()
  internal_cross:
    template: cross
    must: {CrossType: InternalCross}
    NoSides: "$[own_side | {'Side': side, 'OrderQty': lot} for side in ['Buy', 'Sell']]"
  internal_btf:
    template: cross
    must: {CrossType: InternalBTF}
    NoSides: "$[own_side | {'Side': side, 'OrderQty': block} for side in ['Buy', 'Sell']]"
  committed_cross:
    template: cross
    must: {CrossType: CommittedCross}
    CrossID: $cross_id
    NoSides: "$[side | {'OrderQty': lot} for side in [own_side, other_side]]"
  committed_btf:
    template: committed_cross
    must: {CrossType: CommittedBTF}
    NoSides: "$[side | {'OrderQty': block} for side in [own_side, other_side]]"
  cross_cancel:
    template: instrument
    message: CrossOrderCancelRequest
    CrossID: $new_id()
    OrigCrossID: $it.CrossID
    CrossType: $it.CrossType
    CrossPrioritization: None
    NoSides: [{Side: $it.Side, OrigClOrdID: $it.ClOrdID, ClOrdID: $new_id(), NoPartyIDs: "$[group_party]", OrderQty: $it.OrderQty}]
    TransactTime: $now()

  rfq:
    message: QuoteRequest
    QuoteReqID: $new_id()
    PrivateQuote: Private
    OrderBook: RFQ
    OrderCapacity: DEAL
  manual_rfq:
    template: rfq
    must: {NoRelatedSym: [{QuoteRequestType: [Manual, ManualNamed, ManualAnonymous, {absent: true}]}]}
    NoRelatedSym: "$[rfq_terms | {'QuoteRequestType': 'Manual'}]"
  automatic_rfq:
    template: rfq
    must: {NoRelatedSym: [{QuoteRequestType: [Automatic, AutomaticNamed, AutomaticAnonymous]}]}
    NoRelatedSym: "$[rfq_terms | {'QuoteRequestType': 'Automatic'}]"
  ranked_rfq:
    template: rfq
    must: {NoRelatedSym: [{QuoteRequestType: [Automatic, AutomaticNamed, AutomaticAnonymous], MarketMakerRank: {above: 0}}]}
    NoRelatedSym: "$[rfq_terms | {'QuoteRequestType': 'Automatic', 'MarketMakerRank': 3}]"
  rfq_hit:
    template: instrument
    message: QuoteResponse
    must: {QuoteRespType: Hit}
    QuoteMsgID: $new_id()
    RFQID: $it.RFQID
    OfferID: $answer.OfferID
    Price: $answer.OfferPx
    OrderQty: $it.OrderQty
    Side: Buy
    OrderBook: RFQ
    NoPartyIDs: $[group_party]
  rfq_decline:
    message: QuoteRequestReject
    RFQID: $it.RFQID
    OrderBook: RFQ
    NoRelatedSym: [{SecurityID: $it.SecurityID, SecurityIDSource: Exchange, NoPartyIDs: "$[group_party]"}]

  quote:
    template: instrument
    message: Quote
    QuoteMsgID: $new_id()
    QuoteID: 1
    NoPartyIDs: $parties
    BidPx: $passive_buy
    BidSize: $lot
    OfferPx: $passive_sell
    OfferSize: $lot
    AccountType: House
    OrderCapacity: DEAL
  quote_amend:
    template: quote
    SecurityID: $it.SecurityID
    QuoteID: $it.get('QuoteID')
    QuoteType: $it.get('QuoteType')
    BidPx: $it.get('BidPx')
    BidSize: $it.get('BidSize')
    OfferPx: $it.get('OfferPx')
    OfferSize: $it.get('OfferSize')
  executable_quote: {template: quote, must: {QuoteType: Executable}}
  firm_quote: {template: quote, must: {QuoteType: [Firm, {absent: true}]}}
  rfq_quote:
    template: quote
    must: {QuoteType: RFQ}
    RFQID: $it.RFQID
    PrivateQuote: Private
    BidSize: $it.OrderQty
    OfferSize: $it.OrderQty
  quote_cancel:
    message: QuoteCancel
    QuoteMsgID: $new_id()
    QuoteCancelType: Instrument
    NoTargetPartyIDs: [{TargetPartyID: $trader_group, TargetPartyIDSource: Proprietary, TargetPartyRole: TraderGroup}]
    NoQuoteEntries: [{SecurityID: $it.SecurityID, SecurityIDSource: Exchange}]

patterns:
  would_trade: {message: ExecutionReport, ExecType: Expired, OrdStatus: Expired, Text: {matches: "(?i)would execute.*visible"}}
  cancelled_by_staff: {pattern: cancelled, OrigClOrdID: {absent: true}}
  shrunk: {message: ExecutionReport, ExecType: Restated, OrderQty: $fill.OrderQty - fill.LastQty}
  rfq_fill_undone: {pattern: fill_undone, TrdType: RFQ}
  quote_replaced: quote_accepted
  rfq_quoted: {message: Quote, QuoteType: RFQ}
  rfq_quote_taken: {message: QuoteAck, QuoteAckStatus: Accepted}
  quote_accepted: {message: QuoteStatusReport, QuoteStatus: Accepted}
  quote_cancelled:
    one_of:
      - {message: QuoteStatusReport, QuoteStatus: Canceled}
      - {message: MassQuoteAcknowledgement, QuoteStatus: Accepted}
  quote_removed: {one_of: [{message: QuoteStatusReport, QuoteStatus: Removed}, cancelled]}
  password_changed: fix_password_changed
  locked_out: fix_locked_out

routines:
  quick_logon:
    - do: Log on, with a heartbeat every {heartbeat} s.
      session: {action: logon, HeartBtInt: $heartbeat}
      record: {Started: $now()}
  firm_quote:
    - do: Enter a firm quote.
      send: {template: firm_quote, as: quote}
      expect: quote_accepted
      record: [QuoteMsgID]
  cancel_quote:
    - do: Cancel it.
      send: {template: quote_cancel, NoQuoteEntries: [{SecurityID: $quote.SecurityID, SecurityIDSource: Exchange}]}
      expect: [quote_cancelled, {state: $not row(quote).live, means: the blotter shows it as gone}]
      record: [QuoteMsgID]

blocks:
  - {title: Orders, file: orders.yaml}
  - {title: Crosses, file: crosses.yaml}
  - {title: Requests for quote, file: rfqs.yaml}
  - {title: Cancels from outside, file: cancels.yaml}
  - {title: Quotes and mass cancel, file: quotes.yaml}
  - {title: Post trade and drop copy, file: downloads.yaml}
  - {title: New software, file: new-software.yaml}
