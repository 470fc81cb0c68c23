# A liquidity provider's session. The test script gives the message types, some of their content and the values of
# tags 20, 39 and 150, but no tag list. Where Optiq, Euronext's later platform, has a like field, its tag is borrowed.
title: Euronext warrants FIX 4.2
source: third-party
include: [../../fix/standard.yaml]
encoding: {begin_string: FIX.4.2}

fields:
  OnBehalfOfCompID: {help: The member code of the liquidity provider.}
  Symbol: {help: The instrument's 12-character trading code.}
  SecurityID: {source: provisional, help: "The number by which the public feed knows the instrument: its SymbolIndex."}
  HandlInst: {tag: 21, help: How the order is to be handled., codes: {1: Automated | No person steps in.}}
  OrdType: {only: [1, 2]}
  TimeInForce: {only: [0]}
  Rule80A:
    tag: 47
    help: The kind of account that the order is for.
    codes:
      1: Client | A client of the member.
      2: House | The member itself.
      6: LiquidityProvider | The member as provider. Refused on warrants, where a provider must use bulk quotes.
      7: RelatedParty | A firm related to the member.
  ExecTransType:
    tag: 20
    help: Whether the report is news or takes back an earlier one.
    codes: {0: New | It is news., 1: Cancel | It cancels the fill that ExecRefID names.}
  ExecType:
    only: [0, 1, 2, 4, 8]
    codes:
      1: PartialFill | Part of the order or quote side traded.
      2: Fill | The last of the order or quote side traded.
  OrdStatus: {only: [0, 1, 2, 4, 8]}
  UTPExID: {tag: 9731, id: trade, help: The venue's id for the trade. Both sides get the same one.}
  ErrorCode:
    tag: 9955
    help: The venue's number for a refusal. Only 20504 is public; for any other, read Text.
    codes:
      0: None | Nothing is wrong.
      1: Other | The simulator's code for any other refusal. Text gives the reason.
      20504: 20504 | A one-side period cannot start while the provider has a quote in the instrument.

  QuoteID: {id: client, source: provisional, help: The firm's id for this bulk quote. Fills carry it as their ClOrdID.}
  NoQuoteEntries:
    tag: 295
    source: provisional
    group: [Symbol!, BidPx, BidSize, OfferPx, OfferSize]
    help: One entry for each instrument, 150 at most. A side with neither price nor size is cancelled.
  QuoteAckStatus:
    tag: 297
    source: provisional
    help: Whether the whole bulk quote was taken.
    codes:
      0: Accepted | Every side of every instrument was taken.
      5: Rejected | Something was refused. A side whose error code is None was taken all the same.
  BidErrorCode:
    tag: 9934
    source: provisional
    help: Why the bid was refused, which leaves the previous bid as it was. The codes are provisional too.
    codes: &side_errors
      0: None | The side was taken.
      1: UnknownInstrument | The instrument is not listed.
      2: PriceMissing | A size came without a price. A change needs both.
      3: SizeMissing | A price came without a size. A change needs both.
      4: BadPrice | The price is not above zero, or not on a tick.
      5: BadSize | The size is not a whole number above zero.
      6: Crossed | The bid would not be below the offer.
      7: NotProvider | Another member is this instrument's liquidity provider.
      8: Closed | The instrument takes no quotes now.
  OfferErrorCode:
    tag: 9935
    source: provisional
    help: Why the offer was refused, which leaves the previous offer as it was. The codes are provisional too.
    codes: *side_errors
  ActionCode:
    tag: 9939
    source: provisional
    help: Why the provider is asked for a quote.
    codes:
      A: CancelledByProvider | The provider cancelled a side, so the instrument halts.
      C: CancelledByMarketControl | The staff cancelled a side, so the instrument halts.
      M: NoQuote15Minutes | The group opens in 15 minutes and the provider is not there.
      S: NoQuote2Seconds | The opening is 2 seconds away. With no quote, the instrument will halt.
      X: FullyMatched | A side traded in full, so the instrument halts.
  OneSide:
    tag: 10076
    source: provisional
    help: The only side that the provider will quote. The script mixes two sets of codes, so both are read.
    codes:
      1: Bid | Only a bid. A table of thresholds gives the virtual offer.
      2: Offer | Only an offer. The virtual bid is one tick.
      A: BidAsInFeed | Only a bid, in the feed's code.
      V: OfferAsInFeed | Only an offer, in the feed's code.
  PeriodStatus:
    tag: 10077
    source: provisional
    help: Whether the one-side period starts or ends.
    codes: {Y: Start | One side is now enough to trade., Z: End | Both sides are needed again.}

messages:
  Logon: {fields: [EncryptMethod!, HeartBtInt!, ResetSeqNumFlag]}
  BulkQuote:
    type: UB
    label: Bulk quote
    sender: firm
    source: provisional
    summary: "{Symbol} bid={BidSize}@{BidPx} offer={OfferSize}@{OfferPx} instruments={NoQuoteEntries}"
    help: Enters, replaces or cancels both sides of up to 150 instruments. It also answers a request for execution.
    fields: [QuoteID!, NoQuoteEntries!]
  BulkQuoteAck:
    type: UJ
    label: Quote ack
    sender: venue
    source: provisional
    summary: "{QuoteAckStatus} {QuoteID} {Text}"
    refusal: {when: {QuoteAckStatus: Rejected}, reason: [Text]}
    help: Answers each bulk quote, with an error code for each side of each instrument.
    fields: [QuoteID!, QuoteAckStatus!, Text, {NoQuoteEntries: [Symbol!, SecurityID, BidErrorCode, OfferErrorCode]}]
  QuoteRequest:
    type: UL
    label: Quote request
    sender: venue
    source: provisional
    summary: "{Symbol} {ActionCode}"
    help: Tells the provider, unasked, that an instrument lacks its quote and cannot trade.
    fields: [Symbol!, SecurityID, ActionCode!]
  RequestForExecution:
    type: UM
    label: Exec request
    sender: venue
    source: provisional
    summary: "{Symbol} answer with a bulk quote"
    help: A trade in a leverage product waits for the provider to confirm or change its quote. Silence lets it happen.
    fields: [Symbol!, SecurityID]
  OneSideOnlyPeriod:
    type: UO
    label: One side
    sender: firm
    source: provisional
    summary: "{Symbol} {OneSide} only"
    help: Asks to quote one side only. The instrument must have no quote. Quoting the other side ends the period.
    fields: [ClOrdID!, Symbol!, OneSide!]
  OneSideOnlyPeriodAck:
    type: UP
    label: One side ack
    sender: venue
    source: provisional
    summary: "{Symbol} error={ErrorCode} {Text}"
    help: Answers the request for a one-side period.
    fields: [ClOrdID!, Symbol!, SecurityID, ErrorCode, Text]
  OneSideOnlyPeriodNotice:
    type: UN
    label: Side notice
    sender: venue
    source: provisional
    summary: "{Symbol} {PeriodStatus} {OneSide}"
    help: Tells every member that a one-side period has started or ended.
    fields: [Symbol!, SecurityID, PeriodStatus!, OneSide]
  NewOrderSingle:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {Symbol} @{Price} {Rule80A}"
    help: Enters a broker's order. It can trade only while the provider is present, and within its quote.
    fields: [ClOrdID!, HandlInst, Symbol!, Side!, OrderQty!, OrdType!, Price, TimeInForce, Rule80A, Account, TransactTime]
  OrderCancelRequest:
    type: F
    label: Cancel
    sender: firm
    summary: "{Symbol} {OrigClOrdID}"
    help: Cancels one order. A quote is cancelled by a bulk quote instead.
    fields: [ClOrdID!, OrigClOrdID!, OrderID, Symbol!, Side, TransactTime]
  OrderCancelReject:
    type: 9
    label: Cancel reject
    sender: venue
    summary: "{CxlRejReason} {Text}"
    refusal: {reason: [CxlRejReason, Text]}
    help: The order could not be cancelled.
    fields: [OrderID, ClOrdID!, OrigClOrdID, OrdStatus!, Symbol, CxlRejResponseTo!, CxlRejReason, ErrorCode, Text]
  ExecutionReport:
    type: 8
    label: Report
    sender: venue
    summary: "{ExecType} {Side} {Symbol} {LastQty}@{LastPx} left={LeavesQty} {Text}"
    refusal: {when: {ExecType: Rejected}, reason: [Text, ErrorCode]}
    help: Tells what happened to an order, or that one side of a quote traded or was killed by the staff.
    fields: [OrderID!, ClOrdID, OrigClOrdID, ExecID!, ExecTransType!, ExecRefID, ExecType!, OrdStatus!, Symbol!, Side!,
             OrderQty, Price, LastQty, LastPx, LeavesQty!, CumQty!, AvgPx!, Rule80A, UTPExID, ErrorCode, Text, TransactTime]

roles:
  messages:
    BulkQuote: mass_quote
    BulkQuoteAck: mass_quote_ack
    QuoteRequest: euronext.quote_wanted
    RequestForExecution: euronext.execution_request
    OneSideOnlyPeriod: euronext.period_request
    OneSideOnlyPeriodAck: euronext.period_ack
    OneSideOnlyPeriodNotice: euronext.period_notice
  fields:
    {UTPExID: trade_id, ErrorCode: reject_reason, BidErrorCode: euronext.bid_error, OfferErrorCode: euronext.offer_error,
     ActionCode: euronext.action, OneSide: euronext.one_side, PeriodStatus: euronext.period_status}
  codes:
    euronext.action: {M: before_opening, S: before_opening}
    euronext.one_side: {1: bid, A: bid, 2: offer, V: offer}
    euronext.period_status: {Y: start, Z: end}
