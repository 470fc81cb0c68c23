# HF MEFFGate T5.x. The conformance guide gives the message types and the tags that it checks, and nothing
# public gives the rest, so business messages follow standard FIX 5.0 SP2 and are provisional.
title: MEFF FIX
source: provisional
include: [../../fix/standard.yaml, reasons.yaml]
encoding: {begin_string: FIXT.1.1}

fields:
  SenderCompID: {help: "The member code from the firm, and the market code from MEFF."}
  SenderSubID: {help: The trader code.}
  Text: {help: "Free text. In the firm's Logon it holds the TAIC, the code of the certified application."}
  DefaultCstmApplVerID: {tag: 1408, source: provisional, help: The version of MEFF's interface that the firm speaks.}
  AutoSubscriptionsID: {tag: 21502, source: provisional, help: "Asks at logon for the contracts, their status and the session's status."}
  MaxMsgPerSecond: {tag: 21504, type: int, help: The most messages that the firm may send in a second.}
  ApplID: {help: The stream that numbers the reports. A Logon repeats it to resume.}
  ApplSeqNum: {help: "The report's number in its stream. In a Logon, the last one that the firm has."}
  NetworkStatusResponseType: {tag: 937, help: How much the report covers., codes: {1: Full | Every link., 2: Update | Only what changed.}}
  NetworkResponseID: {tag: 932, help: The venue's id for this report.}
  NoCompIDs: {tag: 936, group: [RefCompID!, StatusValue!, StatusText], help: The links that the report covers.}
  RefCompID: {tag: 930, help: The market at the far end of the link.}
  StatusValue:
    tag: 928
    help: Whether the gateway can reach the central system.
    codes:
      1: Connected | It can, and the firm may send.
      2: Down | It cannot. Send nothing, and after about five seconds try the other gateway.
      3: DownAsPlanned | It cannot, and is not meant to at this hour.
      4: Connecting | It is making the link.
  StatusText: {tag: 929, help: Words on the state of the link.}
  TradingSessionID: {tag: 336, source: provisional, help: The trading mode., codes: {100: Continuous | The order book.}}
  TradingSessionSubID:
    tag: 625
    help: The phase of the day.
    codes:
      1: PreTrading | Before the opening auction.
      2: OpeningAuction | Orders gather and do not yet trade.
      3: Continuous | Orders trade as they arrive.
      4: ClosingAuction | Orders gather for the closing price.
      5: PostTrading | Trading is over for the day.
      6: ScheduledAuction | A planned auction during the day.
      9: UnscheduledAuction | An auction called because trading was disorderly.
  TradSesStatus:
    tag: 340
    help: Whether the session is trading.
    codes:
      1: Halted | Trading is stopped.
      2: Open | Trading is under way.
      3: Closed | The session is over.
      4: PreOpen | Orders are taken for an auction.
      5: PreClose | Orders are taken for the closing auction.

  Symbol: {help: The contract's code.}
  SecurityID: {help: The code of the contract's underlying.}
  SecurityType:
    tag: 167
    source: provisional
    help: The family of products.
    codes: {F: Future | Futures., O: Option | Options., E: Strategy | Strategies., R: Rolling | xRolling contracts and roll-overs.}
  SecuritySubType: {tag: 762, help: "The kind of strategy, such as a call spread."}
  MaturityDate: {tag: 541, type: date, help: The day on which the contract expires.}
  StrikePrice: {tag: 202, type: price, help: The option's strike.}
  PutOrCall: {tag: 201, help: The option's right., codes: {0: Put | The right to sell., 1: Call | The right to buy.}}
  FlexibleIndicator:
    tag: 1244
    help: Whether the parties chose the contract's terms.
    codes: {Y: Flexible | The expiry or strike is their own., N: Standard | It is a listed series.}
  MinPriceIncrement: {tag: 969, type: price, help: The tick.}
  SecurityReqID: {tag: 320, id: client, help: The firm's id for its request or subscription.}
  SecurityResponseID: {tag: 322, help: The venue's id for this answer.}
  SecurityRequestType: {tag: 321, help: What is asked for., codes: {1: Create | A contract with the given legs.}}
  SecurityResponseType:
    tag: 323
    help: What became of the request. MEFF's 5 is an acceptance, where standard FIX makes it a refusal.
    codes: {5: Accepted | The strategy exists and can be traded., 6: Refused | It was not created; this code is provisional.}
  SecurityUpdateAction:
    tag: 980
    help: What happened to the contract.
    codes: {A: Added | It is newly listed., D: Deleted | It is no longer listed., M: Modified | Its terms changed.}
  TotNoRelatedSym: {tag: 393, type: int, help: How many contracts the whole list has.}
  LastFragment: {tag: 893, help: Whether the list ends here., codes: {Y: Yes | This is the last part., N: No | More follows.}}
  NoRelatedSym:
    tag: 146
    group: [Symbol!, SecurityID, SecurityType, MaturityDate, StrikePrice, PutOrCall, FlexibleIndicator, MinPriceIncrement, NoLegs]
    help: The contracts that the message is about.
  NoLegs: {tag: 555, group: [LegSymbol!, LegRatioQty!, LegSide!, LegPrice], help: The contracts that make up a strategy.}
  LegSymbol: {tag: 600, help: The leg's contract.}
  LegRatioQty: {tag: 623, type: int, help: How many of the leg go into one strategy.}
  LegSide: {tag: 624, help: What buying the strategy does with the leg., codes: {1: Buy | It buys it., 2: Sell | It sells it.}}
  LegPrice: {tag: 566, type: price, help: The fixed price of a leg that covers the strategy's delta.}
  SecurityTradingStatus:
    tag: 326
    help: Whether the contract can be traded.
    codes: {17: Tradable | It can., 18: NotTradable | It cannot., 21: PreOpen | It is in an auction.}
  HaltReason:
    tag: 327
    help: Who stopped trading in the contract.
    codes: {100: Regulator | The regulator., 101: Surveillance | MEFF's market surveillance.}

  OrdType: {only: [1, 2, 4]}
  TimeInForce: {only: [0, 2, 3, 4]}
  OrdRejReason: {source: provisional}
  CxlRejReason: {source: provisional}
  ExecInst:
    tag: 18
    source: provisional
    help: What happens to the order if the connection ends.
    codes: {o: CancelOnDisconnect | It is cancelled., n: Persist | It stays on the book.}
  LastCapacity:
    tag: 29
    help: In what capacity the member deals.
    codes: {1: Agent | For a client., 3: MatchedPrincipal | Between two others and at no risk., 4: Principal | On its own account.}
  SelfMatchPreventionID: {tag: 2362, help: Orders of one member that share this id never trade with each other.}
  AlgorithmicTradeIndicator:
    tag: 2667
    help: Whether an algorithm made the order.
    codes: {0: No | A person did., 1: Yes | An algorithm did.}
  NoStipulations: {tag: 232, group: [StipulationType!, StipulationValue], help: "Extra terms, each a name and a value."}
  StipulationType:
    tag: 233
    source: provisional
    help: Which term this is. Only MAXPOSBUY is printed in the guide.
    codes:
      RETAIL: Retail | Y if the order is for a retail client.
      TIMEDP: DeltaSeconds | The window of delta protection, 1 to 60 seconds; 0 turns it off.
      VOLUMETOT: DeltaVolume | The contracts that quotes may trade within the window.
      MAXPRICEDEV: PriceBand | How many ticks a price may lie from the reference price.
      MAXORD: MaxOrderSize | The largest order.
      MAXPOSBUY: MaxLong | The largest bought position.
      MAXPOSSELL: MaxShort | The largest sold position.
      RFQSTATE: RequestState | What has happened to a request for quote.
  StipulationValue: {tag: 234, help: The term's value. RECP marks a request for quote that was revised.}
  NoPartyIDs: {group: [PartyID!, PartyIDSource!, PartyRole!, PartyRoleQualifier, NoPartySubIDs]}
  PartyRole:
    codes:
      11: OriginatingTrader | The trader whose order it is, or to whom a filter applies.
      13: OriginatingFirm | The member whose order it is, or to which a filter applies.
      35: LiquidityProvider | The member that answers an xRolling request.
      60: RequestingParty | The member that makes an xRolling request.
  NoPartySubIDs: {tag: 802, group: [PartySubID!, PartySubIDType], help: More about the party.}
  PartySubID:
    tag: 523
    help: Which protection or filter a registration sets.
    codes:
      DELTA: QuoteParameters | The account and delta protection of the trader's quotes.
      KILL: KillButton | Pulls the party's orders and quotes and refuses new ones.
      PRICE: PriceFilter | Refuses prices too far from the reference price.
      VOL: VolumeFilter | Refuses orders above a size.
      IFTL: PositionLimit | Caps an account's intraday futures position.
  PartySubIDType: {tag: 803, help: What sort of detail this is.}
  TrdType:
    tag: 828
    help: How the trade came about.
    codes: {0: Regular | On the order book., 1: Block | Agreed away from the book., 24: Supervision | Market Supervision cancelled or changed it.}
  TrdSubType: {tag: 829, help: More on how the trade came about., codes: {9000: Amended | It replaces a trade that Market Supervision changed.}}

  RegistID: {tag: 513, id: client, help: The firm's id for this registration.}
  RegistRefID: {tag: 508, id: client, help: The id of the registration that is replaced or cancelled.}
  RegistTransType:
    tag: 514
    help: What to do with the registration.
    codes: {0: New | Make it., 1: Replace | Change it. This also rearms delta protection., 2: Cancel | Remove it.}
  RegistStatus: {tag: 506, help: The outcome., codes: {A: Accepted | It is in force., R: Rejected | Nothing changed.}}
  RegistRejReasonText: {tag: 496, help: Why the registration was refused.}
  QuoteID: {id: client, help: The firm's id for the quote. Its fills carry it as ClOrdID.}
  QuoteStatus:
    tag: 297
    help: Where the quote stands.
    codes: {0: Accepted | It is on the book., 4: Canceled | It is off the book., 5: Rejected | It was refused; an earlier quote stands.}
  QuoteCancelType: {tag: 298, help: Which quotes to cancel., codes: {1: Instrument | Those in the listed contracts., 4: All | Every one.}}
  NoQuoteEntries: {tag: 295, group: [Symbol!], help: The contracts whose quotes are to go.}

  TradeReportID: {tag: 571, id: client, help: The firm's id for this report.}
  TradeID: {tag: 1003, id: block, help: The venue's id for the block trade. This is the one to read to the staff.}
  TradeReportType:
    tag: 856
    help: What the report does.
    codes: {0: Submit | It enters a block trade., 1: Notice | MEFF tells where one stands., 2: Accept | A party agrees to it., 3: Decline | A party refuses it.}
  TradeReportRejectReason: {tag: 751, help: Why the report was refused., codes: {99: Other | The text gives the reason.}}
  NoSides: {tag: 552, group: [Side!, NoPartyIDs, Account], help: The buyer and the seller.}
  MatchType:
    tag: 574
    source: provisional
    help: Where a block trade or a request for quote stands. The guide gives the letters M to U; the other meanings are provisional.
    codes:
      4: AwaitingBuyer | The buyer has yet to accept.
      5: AwaitingSeller | The seller has yet to accept.
      6: AwaitingSupervision | Both parties agree and Market Supervision has yet to decide.
      7: Withdrawn | Whoever entered it took it back.
      8: Declined | A party refused it.
      9: Registered | It is a trade.
      A: Refused | Market Supervision or the system refused it.
      B: Lapsed | Nobody acted on it in time.
      C: Quoted | An addressee has answered with prices.
      M: Requested | The request for quote is open.
      N: RollingRequested | The xRolling request is with the liquidity providers.
      P: RollingDeclined | The liquidity provider turned the request down.
      Q: Canceled | The request was cancelled.
      T: AwaitingSelection | The liquidity provider accepted and one has yet to be chosen.
      U: Selected | The liquidity provider was chosen and works the order.
  QuoteReqID: {id: client}
  QuoteRespID: {tag: 693, help: The id of this response. MEFF repeats the firm's when it answers one.}
  RFQID: {tag: 644, id: request, source: provisional, help: The venue's id for the request. This is the one to read to the staff.}
  QuoteRespType:
    tag: 694
    help: What the response does.
    codes:
      2: Counter | It answers with prices, revises a request, or takes on an xRolling request.
      5: Cancel | The requester withdraws the request.
      6: Pass | The addressee turns it down.
  QuoteType:
    tag: 537
    help: What sort of request this is.
    codes:
      1: Tradeable | An ordinary request for quote; this code is provisional.
      2: RollingToSeveral | An xRolling request to several liquidity providers.
      4: RollingToOne | An xRolling request to one liquidity provider.
  ExecAckStatus:
    tag: 1036
    help: Whether MEFF took the liquidity provider's report.
    codes: {1: Accepted | It did., 2: Rejected | It does not know the order or cannot accept the report.}
  IOIID: {tag: 23, id: client, help: The firm's id for the indication.}
  IOITransType: {tag: 28, help: What to do with the indication., codes: {N: New | Show it to the market., C: Cancel | Withdraw it.}}
  IOIRefID: {tag: 26, id: client, help: The id of the indication to withdraw.}
  IOIQty: {tag: 27, type: qty, help: The quantity that the firm is interested in.}

messages:
  Logon:
    summary: "{Username} resume={ApplSeqNum} limit={MaxMsgPerSecond}/s"
    fields: [EncryptMethod!, HeartBtInt!, ResetSeqNumFlag, Username, Password, NewPassword, DefaultApplVerID,
             DefaultCstmApplVerID, Text, ApplID, ApplSeqNum, AutoSubscriptionsID, MaxMsgPerSecond]
  Logout: {source: third-party}
  Heartbeat: {source: third-party, help: "The firm sends one whenever it is quiet. MEFF sends one only to answer a test request."}
  TestRequest: {source: third-party}
  Reject: {source: third-party, help: "The message broke the protocol, or came when the throttle's buffer was full."}
  NetworkStatus:
    type: BD
    label: Network
    sender: venue
    summary: "{StatusValue} {StatusText}"
    help: Tells whether the gateway can reach the central system. While it cannot, only test requests are answered.
    fields: [NetworkStatusResponseType!, NetworkResponseID!, NoCompIDs!]
  TradingSessionStatus:
    type: h
    label: Session
    sender: venue
    summary: "{TradSesStatus} {TradingSessionSubID}"
    help: Tells the market's phase to those who subscribed at logon.
    fields: [TradingSessionID!, TradingSessionSubID, TradSesStatus!, TransactTime]
  SecurityList:
    type: y
    label: Contracts
    sender: venue
    summary: "contracts={NoRelatedSym}"
    help: Lists the contracts to those who subscribed at logon.
    fields: [SecurityReqID, TotNoRelatedSym, LastFragment, NoRelatedSym!]
  SecurityListUpdateReport:
    type: BK
    label: New contract
    sender: venue
    summary: "{SecurityUpdateAction} {Symbol} {SecurityType}"
    help: Tells subscribers of a contract listed during the day, such as a strategy or a flexible contract.
    fields: [SecurityReqID, SecurityUpdateAction, NoRelatedSym!]
  SecurityStatus:
    type: f
    label: Contract
    sender: venue
    summary: "{Symbol} {SecurityTradingStatus} {HaltReason}"
    help: Tells subscribers whether a contract can be traded, and if not, why.
    fields: [Symbol!, SecurityTradingStatus!, HaltReason, TransactTime]
  NewOrderSingle:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {Symbol} @{Price} {TimeInForce} {ClOrdID}"
    help: Enters an order.
    fields: [ClOrdID!, NoPartyIDs!, Account, ExecInst, Symbol!, Side!, TransactTime!, NoStipulations, OrderQty!, OrdType!,
             Price, StopPx, TimeInForce, LastCapacity!, OrderOrigination, NoOrderAttributes, SelfMatchPreventionID,
             AlgorithmicTradeIndicator]
  OrderCancelRequest:
    type: F
    label: Cancel
    sender: firm
    summary: "{OrigClOrdID} {OrderID}"
    help: Asks to cancel an order.
    fields: [OrigClOrdID, OrderID, ClOrdID!, Symbol!, Side!, TransactTime!]
  OrderCancelReplaceRequest:
    type: G
    label: Modify
    sender: firm
    summary: "{Side} {OrderQty}@{Price} {OrigClOrdID}"
    help: Asks to change an order. A new price or a larger quantity loses its place in the queue.
    fields: [OrderID, OrigClOrdID, ClOrdID!, Account, Symbol!, Side!, TransactTime!, OrderQty!, OrdType!, Price, StopPx]
  OrderMassCancelRequest:
    type: q
    label: Mass cancel
    sender: firm
    summary: "{MassCancelRequestType} {Symbol} {Side}"
    help: Asks to cancel every order of the trader that fits the given contract, side and account.
    fields: [ClOrdID!, MassCancelRequestType!, Account, Symbol, Side, TransactTime!]
  OrderMassCancelReport:
    type: r
    label: Cancel report
    sender: venue
    summary: "{MassCancelResponse} {Text}"
    refusal: {when: {MassCancelResponse: Rejected}, reason: [Text, MassCancelRejectReason]}
    help: Answers a mass cancel. Each cancelled order gets a report of its own.
    fields: [ClOrdID, OrderID!, MassActionReportID!, MassCancelRequestType!, MassCancelResponse!, MassCancelRejectReason, Text]
  ExecutionReport:
    type: 8
    label: Report
    sender: both
    summary: "{ExecType} {Side} {LastQty}@{LastPx} left={LeavesQty} {OrderID} {Text}"
    refusal: {when: {ExecType: Rejected}, reason: [Text, OrdRejReason]}
    help: Tells of anything that happens to an order. An xRolling liquidity provider sends it about its order on the stock exchange.
    fields: [ApplID, ApplSeqNum, OrderID!, ClOrdID, OrigClOrdID, RFQID, NoPartyIDs, TradeMatchID, ExecID!, ExecRefID, ExecType!,
             OrdStatus!, OrdRejReason, TrdType, TrdSubType, Account, Symbol!, Side!, NoStipulations, OrderQty, OrdType,
             Price, StopPx, TimeInForce, ExecInst, LastQty, LastPx, LastCapacity, LeavesQty!, CumQty!, TransactTime,
             OrderOrigination, NoOrderAttributes, SelfMatchPreventionID, AlgorithmicTradeIndicator, Text]
  OrderCancelReject:
    type: 9
    label: Cancel reject
    sender: venue
    summary: "{OrderID} {Text} {CxlRejResponseTo}"
    refusal: {reason: [Text, CxlRejReason]}
    help: A cancel or modification was refused. The order is as it was.
    fields: [OrderID!, ClOrdID!, OrigClOrdID, OrdStatus!, CxlRejResponseTo!, CxlRejReason, Text]
  RegistrationInstructions:
    type: o
    label: Registration
    sender: firm
    summary: "{RegistTransType} {PartySubID} {Symbol} {RegistID}"
    help: Sets, changes or removes quote parameters, the kill button or a filter.
    fields: [RegistID!, RegistTransType!, RegistRefID, NoPartyIDs, Account, Symbol, SecurityID, SecurityType, NoStipulations,
             LastCapacity, OrderOrigination, NoOrderAttributes, SelfMatchPreventionID, AlgorithmicTradeIndicator]
  RegistrationInstructionsResponse:
    type: p
    label: Reg. reply
    sender: venue
    summary: "{RegistStatus} {RegistTransType} {PartySubID} {RegistRejReasonText}"
    refusal: {when: {RegistStatus: Rejected}, reason: [RegistRejReasonText]}
    help: Says whether a registration was taken.
    fields: [RegistID!, RegistTransType!, RegistRefID, NoPartyIDs, Account, Symbol, SecurityID, SecurityType, NoStipulations,
             LastCapacity, OrderOrigination, NoOrderAttributes, SelfMatchPreventionID, AlgorithmicTradeIndicator,
             RegistStatus!, RegistRejReasonText]
  Quote:
    type: S
    sender: firm
    summary: "{Symbol} bid={BidSize}@{BidPx} offer={OfferSize}@{OfferPx} {QuoteID}"
    help: Enters a quote or replaces the trader's last one in the contract. All zeros cancels it.
    fields: [QuoteID!, Symbol!, BidPx, OfferPx, BidSize, OfferSize, TransactTime]
  QuoteCancel:
    type: Z
    label: Quote cancel
    sender: firm
    summary: "{QuoteCancelType} {Symbol}"
    help: Asks to cancel the trader's quotes, in some contracts or in all.
    fields: [QuoteID, QuoteCancelType!, NoQuoteEntries]
  QuoteStatusReport:
    type: AI
    label: Quote status
    sender: venue
    summary: "{QuoteStatus} {Symbol} bid={BidSize}@{BidPx} offer={OfferSize}@{OfferPx} {Text}"
    refusal: {when: {QuoteStatus: Rejected}, reason: [Text, OrdRejReason]}
    help: Says what became of a quote.
    fields: [QuoteID!, NoPartyIDs, Symbol, BidPx, OfferPx, BidSize, OfferSize, QuoteStatus!, OrdStatus, OrdRejReason, TransactTime, Text]
  TradeCaptureReport:
    type: AE
    label: Block trade
    sender: both
    summary: "{TradeReportType} {MatchType} {LastQty} {Symbol} @{LastPx} {TradeID} {Text}"
    refusal: {when: {TradeReportRejectReason: Other}, reason: [Text]}
    help: The firm enters, accepts or declines a block trade. MEFF tells both parties of each stage.
    fields: [TradeReportID, TradeID, TradeReportType!, TrdType, MatchType, TradeReportRejectReason, Symbol!, SecurityID, SecurityType,
             MaturityDate, StrikePrice, PutOrCall, FlexibleIndicator, LastQty, LastPx, TransactTime, Text, NoSides!]
  QuoteRequest:
    type: R
    label: RFQ
    sender: firm
    summary: "{QuoteType} {Side} {OrderQty} {Symbol} {QuoteReqID}"
    help: Asks other members for a price, or asks liquidity providers to work an xRolling order.
    fields: [QuoteReqID!, {NoRelatedSym!: [Symbol!, QuoteType, Side, OrderQty!, Account, Price, NoPartyIDs]}]
  QuoteResponse:
    type: AJ
    label: RFQ status
    sender: both
    summary: "{MatchType} {QuoteRespType} {Side} {OrderQty} {Symbol} {RFQID}"
    help: The firm answers, revises or withdraws a request for quote. MEFF tells where the request stands.
    fields: [QuoteRespID!, QuoteReqID, RFQID!, QuoteRespType, QuoteType, MatchType, NoPartyIDs, Symbol!, Side, OrderQty,
             NoStipulations, BidPx, OfferPx, BidSize, OfferSize, Price, TransactTime]
  ExecutionAcknowledgement:
    type: BN
    label: Report ack
    sender: venue
    summary: "{ExecAckStatus} {RFQID} {Text}"
    refusal: {when: {ExecAckStatus: Rejected}, reason: [Text]}
    help: Tells an xRolling liquidity provider that its cancellation was taken, or that a report was not.
    fields: [OrderID!, RFQID, ExecAckStatus!, ExecID!, Symbol!, Side!, Text]
  SecurityDefinitionRequest:
    type: c
    label: New strategy
    sender: firm
    summary: "{SecuritySubType} legs={NoLegs} {SecurityReqID}"
    help: Asks MEFF to list a strategy made of the given legs.
    fields: [SecurityReqID!, SecurityRequestType!, SecuritySubType, NoLegs!]
  SecurityDefinition:
    type: d
    label: Strategy
    sender: venue
    summary: "{SecurityResponseType} {Symbol} {Text}"
    refusal: {when: {SecurityResponseType: Refused}, reason: [Text]}
    help: Gives the code of the strategy, or refuses it.
    fields: [SecurityReqID!, SecurityResponseID, SecurityResponseType!, Symbol, SecuritySubType, Text, NoLegs]
  IndicationOfInterest:
    type: 6
    label: Indication
    sender: both
    summary: "{IOITransType} {Side} {IOIQty} {Symbol}"
    help: Tells the market that the firm would like prices in an option or a strategy. MEFF repeats it to accept it.
    fields: [IOIID!, IOITransType!, IOIRefID, Symbol!, Side!, IOIQty!]

roles:
  messages: {RegistrationInstructions: meff.registration, IndicationOfInterest: meff.indication}
  fields:
    {MaxMsgPerSecond: rate_limit, TargetSubID: meff.trader, NoPartyIDs: meff.parties, PartyID: meff.party_id,
     PartyRole: meff.party_role, MatchType: meff.stage, QuoteRespID: meff.quote_resp_id}
  codes:
    meff.party_role: {11: originating_trader}
    meff.stage: {7: withdrawn, 8: declined, 9: registered, A: refused, B: lapsed}
  echoed: {NoStipulations: StipulationType, RegistTransType: yes, RegistRefID: yes, SecuritySubType: yes, IOITransType: yes, IOIQty: yes}
