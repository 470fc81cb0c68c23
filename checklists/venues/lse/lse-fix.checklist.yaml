id: lse-fix
title: LSE FIX
summary: Orders, quotes, RFQs, post trade and drop copy
order: 10
include: [common.yaml]
simulator: lse.fix
caveat: The cross messages have left LSE's specifications, so their layouts are provisional.

sign_off:
  mandatory_in_scope: [MIT-124, MIT-125, MIT-128, MIT-400, MIT-500, MIT-501, MIT-502, MIT-503, MIT-504]
  prerequisites:
    cancel_on_disconnect: Have cancel on disconnect switched on for the user, for MIT-129.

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
    for role, code, kind in [('Client', mifid_client, client_qualifier),
    ('InvestmentDecisionMaker', mifid_decision_maker, decision_maker_qualifier),
    ('ExecutingTrader', mifid_trader, trader_qualifier)]]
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
    label: Order with no type or price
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
  offset_order: {label: At-the-close offset order, template: order, must: {OrdType: Offset, TimeInForce: AtTheClose, Offset: {present: true}}, Offset: -50}
  pegged_order: {label: Mid-price pegged order, template: order, must: {OrdType: Pegged}, OrderQty: $block, DisplayQty: 0}
  random_iceberg: {label: Randomised iceberg order, template: limit_order, must: {DisplayMethod: Random}}
  named_order: {template: limit_order, must: {PreTradeAnonymity: Named}}
  algorithm_order:
    label: Order made by an algorithm
    template: limit_order
    must: {NoOrderAttributes: [{OrderAttributeType: Algorithm, OrderAttributeValue: Yes}]}
  liquidity_order:
    label: Liquidity provision order
    template: limit_order
    must: {NoOrderAttributes: [{OrderAttributeType: LiquidityProvision, OrderAttributeValue: Yes}]}
  dea_order: {label: Direct electronic access order, template: limit_order, must: {OrderOrigination: DEA}}
  change:
    ClOrdID: $new_id()
    OrigClOrdID: $it.ClOrdID
    OrderID: $it.OrderID
    SecurityID: $it.SecurityID
    SecurityIDSource: Exchange
    NoPartyIDs: $[group_party]
    Side: $it.Side
    TransactTime: $now()
  cancel: {label: Cancel an order, template: change, message: OrderCancelRequest}
  # The firm's own terms are repeated. Reports show what is left of a peak, and the price worked out for an offset or a peg.
  amend:
    label: Amend an order
    template: change
    message: OrderCancelReplaceRequest
    OrdType: $it.OrdType
    OrderQty: $it.OrderQty
    DisplayQty: $entered(it).DisplayQty
    Price: $it.get('Price') if it.OrdType in ['Limit', 'StopLimit'] else entered(it).get('Price')
    StopPx: $it.get('StopPx')
    ExpireTime: $entered(it).get('ExpireTime')
    ExpireDate: $entered(it).get('ExpireDate')
    DisplayMethod: $it.get('DisplayMethod')
    Offset: $it.get('Offset') if it.OrdType == 'Offset' else ''
  offset_amend: {label: Amend an offset, template: amend, Offset: -40}

  cross:
    label: Cross with no type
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
    label: Internal block trade
    template: cross
    must: {CrossType: InternalBTF}
    NoSides: "$[own_side | {'Side': side, 'OrderQty': block} for side in ['Buy', 'Sell']]"
  committed_cross:
    template: cross
    must: {CrossType: CommittedCross}
    CrossID: $cross_id
    NoSides: "$[side | {'OrderQty': lot} for side in [own_side, other_side]]"
  committed_btf:
    label: Committed block trade
    template: committed_cross
    must: {CrossType: CommittedBTF}
    NoSides: "$[side | {'OrderQty': block} for side in [own_side, other_side]]"
  cross_cancel:
    label: Cancel a committed cross
    template: instrument
    message: CrossOrderCancelRequest
    CrossID: $new_id()
    OrigCrossID: $it.CrossID
    CrossType: $it.CrossType
    CrossPrioritization: None
    NoSides: [{Side: $it.Side, OrigClOrdID: $it.ClOrdID, ClOrdID: $new_id(), NoPartyIDs: "$[group_party]", OrderQty: $it.OrderQty}]
    TransactTime: $now()

  rfq:
    label: RFQ with no model
    message: QuoteRequest
    QuoteReqID: $new_id()
    PrivateQuote: Private
    OrderBook: RFQ
    OrderCapacity: DEAL
  manual_rfq:
    label: Manual RFQ
    template: rfq
    must: {NoRelatedSym: [{QuoteRequestType: [Manual, ManualNamed, ManualAnonymous, {absent: true}]}]}
    NoRelatedSym: "$[rfq_terms | {'QuoteRequestType': 'Manual'}]"
  automatic_rfq:
    label: Auto-complete RFQ
    template: rfq
    must: {NoRelatedSym: [{QuoteRequestType: [Automatic, AutomaticNamed, AutomaticAnonymous]}]}
    NoRelatedSym: "$[rfq_terms | {'QuoteRequestType': 'Automatic'}]"
  ranked_rfq:
    label: RFQ to ranked market makers
    template: rfq
    must: {NoRelatedSym: [{QuoteRequestType: [Automatic, AutomaticNamed, AutomaticAnonymous], MarketMakerRank: {above: 0}}]}
    NoRelatedSym: "$[rfq_terms | {'QuoteRequestType': 'Automatic', 'MarketMakerRank': 3}]"
  rfq_hit:
    label: Trade with a quote on an RFQ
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
    label: Decline an RFQ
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
    label: Replace a quote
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
    label: Quote on an RFQ
    template: quote
    must: {QuoteType: RFQ}
    RFQID: $it.RFQID
    PrivateQuote: Private
    BidSize: $it.OrderQty
    OfferSize: $it.OrderQty
  quote_cancel:
    label: Cancel a quote
    message: QuoteCancel
    QuoteMsgID: $new_id()
    QuoteCancelType: Instrument
    NoTargetPartyIDs: [{TargetPartyID: $trader_group, TargetPartyIDSource: Proprietary, TargetPartyRole: TraderGroup}]
    NoQuoteEntries: [{SecurityID: $it.SecurityID, SecurityIDSource: Exchange}]

patterns:
  would_trade: {message: ExecutionReport, ExecType: Expired, OrdStatus: Expired, Text: {optional: {contains: [would execute, visible]}}}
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
