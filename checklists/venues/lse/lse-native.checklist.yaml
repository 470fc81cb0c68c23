id: lse-native
title: LSE native
summary: Binary order entry, with the recovery channel
order: 20
include: [common.yaml]
simulator: lse.native
caveat: The cross messages have left LSE's specifications. Their layouts are pieced together from other sources.

sign_off:
  mandatory_in_scope: [MIT-124, MIT-125, MIT-128, MIT-400, MIT-500]
  prerequisites:
    cancel_on_disconnect: Have cancel on disconnect switched on for the user, for MIT-129 and MIT-140.
    partitions: Find an instrument in each partition for MIT-140. Instrument.csv gives their LoadIDs.

gateways:
  trading: {protocol: lse.native, label: native trading}
  recovery: {protocol: lse.recovery, label: recovery, password_of: trading}
  post_trade: {protocol: lse.fix, label: post trade, optional: true}

values:
  cancel_on_disconnect: {help: "yes if the user is set up for it. With no, MIT-140 has the staff cancel the orders.", default: "yes"}
instruments:
  second: {help: "For MIT-140, an instrument in another partition than main's.", optional: true}
  third: {help: "For MIT-140, one in a third partition.", optional: true}
  fourth: {help: "For MIT-140, one in the fourth partition, if the staff want that tested.", optional: true}

derived:
  quote_id: $quote.ClOrdID
  pulled_by_staff: $str(cancel_on_disconnect).lower() in ['no', 'n', 'false']

needs: {recovery: logged_off, recovery_user: active}
states:
  recovery_user: {assumes: active, to: {active: {routine: unsuspend, with: {gateway: recovery}}}}

cancel: {rfq_quote: rfq_quote_cancel}

templates:
  dealing:
    SecurityID: $main.id
    AccountType: House
    OrderCapacity: DEAL
    ClientID: $mifid_client
    ClientQualifier: $client_qualifier
    InvestmentDecisionMaker: $mifid_decision_maker
    DecisionMakerQualifier: $decision_maker_qualifier
    ExecutingTrader: $mifid_trader
    TraderQualifier: $trader_qualifier
  order:
    label: Order with no type or price
    template: dealing
    message: NewOrderSingle
    ClOrdID: $new_id()
    Side: Buy
    OrderQty: $lot
    DisplayQty: $lot
    TimeInForce: Day
    AutoCancel: AsConfigured
  offset_order:
    label: At-the-close offset order
    template: order
    must: {OrderSubType: Offset, TimeInForce: AtTheClose}
    OrdType: Limit
    Offset: -50
  pegged_order: {label: Mid-price pegged order, template: order, must: {OrderSubType: Pegged}, OrdType: Market, OrderQty: $block, DisplayQty: 0}
  random_iceberg: {label: Randomised iceberg order, template: limit_order, must: {OrderSubType: RandomPeak}}
  named_order: {template: limit_order, must: {PreTradeAnonymity: Named}}
  algorithm_order: {label: Order made by an algorithm, template: limit_order, must: {Algorithm: "Yes"}}
  liquidity_order: {label: Liquidity provision order, template: limit_order, must: {LiquidityProvision: "Yes"}}
  dea_order: {label: Direct electronic access order, template: limit_order, must: {DEA: "Yes"}}
  change: {ClOrdID: $new_id(), OrigClOrdID: $it.ClOrdID, OrderID: $it.OrderID, SecurityID: $it.SecurityID, Side: $it.Side}
  cancel: {label: Cancel an order, template: change, message: OrderCancelRequest}
  # The firm's own terms are repeated. Reports show what is left of a peak, and the price worked out for an offset.
  amend:
    label: Amend an order
    template: change
    message: OrderCancelReplaceRequest
    OrderQty: $it.OrderQty
    DisplayQty: $entered(it).DisplayQty
    Price: $entered(it).Price if 'Limit' in it.OrdType else -1
    StopPx: -1
    ExpireTime: $it.ExpireTime
    MinQty: $it.MinQty
    Offset: $it.Offset
  offset_amend: {label: Amend an offset, template: amend, Offset: -40}

  cross:
    label: Cross with no type
    message: NewOrderCross
    CrossID: $new_id()
    SecurityID: $main.id
    Price: $middle
    OrdType: Limit
    BuyOrderQty: $lot
    SellOrderQty: $lot
    SellClOrdID: $new_id()
    SellFirmID: $firm
    SellPartyRole: ExecutingFirm
    SellAccountType: House
    SellOrderCapacity: DEAL
    SellClientID: $mifid_client
    SellClientQualifier: $client_qualifier
    SellInvestmentDecisionMaker: $mifid_decision_maker
    SellDecisionMakerQualifier: $decision_maker_qualifier
    SellExecutingTrader: $mifid_trader
    SellTraderQualifier: $trader_qualifier
  block_size: {BuyOrderQty: $block, SellOrderQty: $block}
  internal_cross:
    template: cross
    must: {CrossType: InternalCross}
    BuyClOrdID: $new_id()
    BuyFirmID: $firm
    BuyPartyRole: ExecutingFirm
    BuyAccountType: House
    BuyOrderCapacity: DEAL
    BuyClientID: $mifid_client
    BuyClientQualifier: $client_qualifier
    BuyInvestmentDecisionMaker: $mifid_decision_maker
    BuyDecisionMakerQualifier: $decision_maker_qualifier
    BuyExecutingTrader: $mifid_trader
    BuyTraderQualifier: $trader_qualifier
  internal_btf: {label: Internal block trade, template: [internal_cross, block_size], must: {CrossType: InternalBTF}}
  committed_cross:
    template: cross
    must: {CrossType: CommittedCross}
    CrossID: $cross_id
    BuyFirmID: $other_firm
    BuyPartyRole: Counterparty
  committed_btf: {label: Committed block trade, template: [committed_cross, block_size], must: {CrossType: CommittedBTF}}
  cross_cancel:
    label: Cancel a committed cross
    message: CrossOrderCancelRequest
    ClOrdID: $new_id()
    CrossID: $new_id()
    OrigCrossID: $it.CrossID
    CrossType: $it.CrossType
    SecurityID: $it.SecurityID
    BuyOrigClOrdID: $it.BuyClOrdID
    BuyOrderQty: $it.BuyOrderQty
    SellOrigClOrdID: $it.SellClOrdID
    SellOrderQty: $it.SellOrderQty

  rfq: {label: RFQ with no model, template: dealing, message: QuoteRequest, QuoteReqID: $new_id(), Side: Buy, OrderQty: $block}
  manual_rfq: {label: Manual RFQ, template: rfq, must: {QuoteRequestType: [Manual, ManualNamed, ManualAnonymous]}}
  automatic_rfq: {label: Auto-complete RFQ, template: rfq, must: {QuoteRequestType: [Automatic, AutomaticNamed, AutomaticAnonymous]}}
  ranked_rfq: {label: RFQ to ranked market makers, template: automatic_rfq, must: {MarketMakerRank: {above: 0}}, MarketMakerRank: 3}
  about_rfq: {RFQID: $it.RFQID, SecurityID: $it.SecurityID}
  rfq_hit:
    label: Trade with a quote on an RFQ
    template: about_rfq
    message: QuoteResponse
    must: {QuoteRespType: Hit}
    QuoteMsgID: $new_id()
    Side: Buy
    OrderQty: $it.OrderQty
    Price: $answer.OfferPx
    OfferID: $answer.OfferID
  rfq_decline: {label: Decline an RFQ, template: about_rfq, message: QuoteRequestReject, Side: "$'Sell' if it.Side == 'Sell' else 'Buy'"}

  two_sides: {template: dealing, BidPx: $passive_buy, OfferPx: $passive_sell, AutoCancel: AsConfigured}
  executable_quote: {template: two_sides, message: Quote, ClOrdID: $new_id(), BidSize: $lot, OfferSize: $lot}
  quote_amend:
    label: Replace a quote
    template: executable_quote
    SecurityID: $it.SecurityID
    BidPx: $it.get('BidPx')
    BidSize: $it.get('BidSize')
    OfferPx: $it.get('OfferPx')
    OfferSize: $it.get('OfferSize')
  quote_cancel: {label: Cancel a quote, template: cancel}
  rfq_quote:
    label: Quote on an RFQ
    template: [two_sides, about_rfq]
    message: RFQQuote
    QuoteMsgID: $new_id()
    BidSize: $it.OrderQty
    OfferSize: $it.OrderQty
  rfq_quote_cancel:
    label: Cancel a quote on an RFQ
    template: about_rfq
    message: OrderCancelRequest
    ClOrdID: $new_id()
    OrigClOrdID: $it.QuoteMsgID
    Side: "$'Buy' if it.BidSize else 'Sell'"

  missed_messages: {label: Ask for missed messages, message: MissedMessageRequest, gateway: recovery, ApplID: 1, LastMsgSeqNum: 1}

patterns:
  trades: {message: [ExecutionReport, RFQExecutionReport]}
  would_trade: {message: ExecutionReport, ExecType: Expired, OrdStatus: Expired}
  cancelled_by_staff: {pattern: cancelled, ExecRestatementReason: MarketOperations}
  # The report has no order quantity: that what is open did not grow shows that the order shrank.
  shrunk:
    message: ExecutionReport
    ExecType: Restated
    LeavesQty: $[m.LeavesQty for m in messages('ExecutionReport') if m.ExecType == 'Trade' and m.OrderID == fill.OrderID][-1]
  rfq_fill_undone: {pattern: fill_undone, message: RFQExecutionReport}
  rfq_quoted: {message: RFQQuote}
  rfq_quote_taken: {message: QuoteAck, QuoteAckStatus: Accepted}
  each_side: {all: [{Side: Buy}, {Side: Sell}], message: ExecutionReport}
  quote_accepted: {pattern: each_side, ExecType: [New, Replaced]}
  quote_replaced: quote_accepted
  quote_removed: {pattern: each_side, ExecType: Canceled}
  password_changed: [{message: LogonReply, LogonStatus: Accepted}, {line: up}]
  locked_out:
    one_of:
      - [{message: LogonReply, refused: true}, {line: closed}]
      - all: [{line: closed, by: venue}, {silence: 1, line: up}]
  download_begins: {message: MissedMessageRequestAck, AckStatus: Successful}
  download_ends: {message: MissedMessageReport, DownloadStatus: Complete}

routines:
  cancel_quote:
    - do: Cancel it, naming either side.
      send: {template: quote_cancel, for: quote}
      expect: [{pattern: quote_removed, for: quote}, {state: $not row(quote).live, means: the blotter shows it as gone}]
      record: [ClOrdID]
  heartbeating:
    - do: See heartbeats go both ways on the real-time channel.
      expect: heartbeats
  recovery_logon:
    - do: Log on to the recovery channel.
      session: {action: logon, gateway: recovery}
  download:
    - do: Ask for what partition {<last>.ApplID} sent from message {<last>.ApplSeqNum} on.
      deadline: 9
      send: {template: missed_messages, must: {ApplID: $<last>.ApplID}, LastMsgSeqNum: $<last>.ApplSeqNum}
      expect:
        - download_begins
        - {all: <orders>, message: ExecutionReport, ExecType: [Expired, Canceled]}
        - download_ends
      record: [ApplID, LastMsgSeqNum, OrderID]
  recovery_logout:
    - do: Log out of the recovery channel.
      deadline: 9
      session: {action: logout, gateway: recovery}
      expect: logged_out

blocks:
  - {title: Orders, file: orders.yaml}
  - {title: Crosses, file: crosses.yaml}
  - {title: Requests for quote, file: rfqs.yaml}
  - {title: Cancels from outside, file: cancels.yaml}
  - {title: Quotes, file: quotes.yaml}
  - {title: Recovery, file: recovery.yaml}
  - {title: New software, file: new-software.yaml}
