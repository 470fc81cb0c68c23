# BMEGate B1.6, derivatives. The conformance guide gives the type codes. The layouts follow the Open Markets
# Initiative's transcription of BME's specification, which its authors have not tried on live data.
title: MEFF binary
source: third-party
include: [reasons.yaml]

encoding:
  byte_order: little
  pad: space
  header: [0 2 MessageSize uint, 2 1 MessageType uint]
  type_field: MessageType
  length_field: MessageSize
  max_length: 1300
  types:
    price: {kind: int, scale: 6, blank: -9223372036854775808}
    amount: {kind: int, scale: 4}
    flag: {kind: uint, blank: 255}
  blocks:
    Record:
      [0 1 AlgorithmicTradeIndicator flag, 1 4 ClientID uint, 5 5 Account text, 10 1 DEAFlag flag, 11 4 DecisorID uint,
       15 4 ExecutorID uint, 19 1 LiquidityProvisionActivity flag, 20 4 GiveInMember text, 24 10 FirmMnemonic text,
       34 18 AllocText text, 52 1 LastCapacity text, 53 2 SelfMatchPreventionID uint, 55 1 Persistence text,
       56 1 SelfMatchPreventionType text]
    ClientData: [0 57 @Record, 57 15 ClientDataReference text]
    Delta: [0 2 SecurityGroup text, 2 1 ProductType text, 3 1 DeltaProtectionTime uint, 4 4 DeltaProtectionVolume uint]
    Request: [0 4 RequestID! uint, 4 4 SecurityCode! uint]
    Terms: [0 4 OrderID! uint, 4 1 Side! text, 5 8 Price! price, 13 4 OrderQty! uint]
    Stamp: [0 4 SequenceNumber uint, 4 4 SecurityCode uint, 8 8 TransactionDateAndTime int]
    Place: [0 4 Priority uint, 4 8 Price price, 12 4 DisplayQty uint]
    Progress: [0 4 OrderID uint, 4 4 SecondaryExecID uint, 8 4 OrderQty uint, 12 1 OrdStatus text]
    Outcome: [0 13 @Progress, 13 1 OrdRejReason text, 14 1 ExecType text]
    Listing: [0 4 SequenceNumber uint, 4 4 MarketID text, 8 4 MarketSegmentID text, 12 4 SecurityCode uint, 16 22 Symbol text,
              38 12 SymbolISIN text]
    Trade:
      [0 16 @Stamp, 16 4 MarketSegmentID text, 20 1 TradingSessionID uint, 21 4 TrdMatchID uint, 25 1 TradeType text,
       26 8 LastPx price, 34 4 LastQty uint, 38 8 GrossTradeAmt amount, 46 1 Designation text, 47 1 MarketMechanism text,
       48 1 AlgoFlag flag, 49 1 TransactionCategory text, 50 4 StrategyTrdMatchID uint]
    OwnLeg:
      [0 4 SecondaryOrderID uint, 4 4 EntryDate int, 8 16 @Place, 24 13 @Progress, 37 1 CCPCode text,
       38 1 AggressorIndicator text, 39 4 RequestID uint, 43 2 ClientDataID uint]
    PublicLeg: [0 4 SecondaryOrderID uint, 4 4 EntryDate int, 8 16 @Place, 24 1 RetailClFlag flag]
    TradeDetail:
      [0 1 LastChangeFlag flag, 1 1 BencRfptFlag text, 2 1 TradePriceCondition text, 3 1 PreTradeTransparencyWaiver text,
       4 1 DeferralWaiver text, 5 1 PostDeferralPublicationType text, 6 8 PublishDateAndTime int, 14 8 TradeDate int,
       22 4 TradeSessionDate int, 26 1 AmendedTradeType text, 27 4 ExecRefID uint, 31 4 AmendedTradeDate int,
       35 4 Broker text, 39 3 BrokerTrader text, 42 15 BrokerText text, 57 1 CancelPreAmendment flag]
    FullLeg:
      [0 45 @OwnLeg, 45 57 @Record, 102 4 Member text, 106 3 Trader text, 109 1 SubMember text, 110 4 CrossID uint,
       114 20 CCV text, 134 4 OrderSecurityCode uint, 138 4 ExternalMember text, 142 1 RiskReduction flag]

# A name that ends in 2 belongs to the message's second order: a quote's ask, or the other side of a trade.
fields:
  MessageSize: {type: int, help: "The length of the whole message, in bytes."}
  MessageType: {type: int, help: Which kind of message this is.}
  SequenceNumber: {type: int, help: The server's running count of messages. Session messages repeat the last number.}
  Username: {help: The member code followed by the trader code.}
  Password: {secret: true, help: The user's password.}
  SoftwareName: {help: "The TAIC: the code that MEFF gave the certified application."}
  ExpectedSequenceNumber: {type: int, help: The first message that the firm wants. The server sends from there.}
  Subscriptions:
    type: int
    help: "What the firm wants besides its own orders, one bit for each."
    bits: {Snapshot: 0, PublicOrders: 1, PublicTrades: 2, RequestsForQuote: 3, ContractList: 4, SessionStatus: 5, ContractStatus: 6, Statistics: 7}
  Snapshot: {help: Whether to start from a snapshot. Combined channel only., codes: &flag {0: No | It is not set., 1: Yes | It is set.}}
  PublicOrders: {help: Whether to get the market's orders. Combined channel only., codes: *flag}
  PublicTrades: {help: Whether to get the market's trades. Combined channel only., codes: *flag}
  RequestsForQuote: {help: Whether to get requests for quote and indications of interest., codes: *flag}
  ContractList: {help: Whether to get the list of contracts., codes: *flag}
  SessionStatus: {help: Whether to get the trading session's status and the news., codes: *flag}
  ContractStatus: {help: Whether to get the status of contracts and families., codes: *flag}
  Statistics: {help: Whether to get statistics., codes: *flag}
  ProtocolVersion: {source: provisional, help: The version of the protocol. No source gives the exact text.}
  HeartBtInt: {type: int, help: "The seconds between heartbeats, which the server sets."}
  TestProductionInd: {help: Which environment this is., codes: {T: Test | The simulation environment., P: Production | The live market.}}
  EnvironmentCode: {help: The market.}
  SessionDate: {type: epoch_days, help: The trading day.}
  SequenceNumberTo: {type: int, help: The last message that the server had when the firm logged on.}
  LogoutReason:
    help: Why the session ended or never began.
    codes:
      0: Requested | The firm asked.
      1: SessionEnded | The trading session is over.
      2: LinkLost | A time-out or a lost link.
      3: NoHeartbeats | The firm was silent for too long.
      16: BadCredentials | The user or the password is wrong.
      17: BadSequenceNumber | The server has no such message to resume from.
      18: BadVersion | The server does not speak that ProtocolVersion.
      19: Displaced | The same user connected again.
  NetworkStatusValue:
    help: Whether the server can reach the central system.
    codes:
      1: Connected | It can, and the firm may send.
      2: Down | It cannot. Send nothing, and after about five seconds try the other server.
      3: DownAsPlanned | It cannot, and is not meant to at this hour.
      4: Connecting | It is making the link.
  SessionRejectReason:
    help: Why the message was not read.
    codes:
      11: UnknownType | The message type is not known.
      30: BadSize | The length does not fit the type.
      31: Throttled | The firm sent more than its limit.
      33: WrongState | The session is in no state for this message.
      99: Other | The text gives the reason.
  BusinessRejectReason:
    help: Why a well-formed message could not be handled.
    codes:
      0: Other | The text gives the reason.
      3: UnsupportedMessageType | This server does not take that message.
      30: BadClientDataID | No client data is registered under that id.
      31: SponsoredAccess | Sponsored access forbids it.
      32: QuoteRefused | The action on the quote was refused.
      33: UnknownSecurity | The contract is not listed.
  Text: {help: The reason in words.}
  MsgRejectedReference: {help: The first seven bytes of the refused message.}
  RefMsgType: {type: int, help: The type of the refused message.}
  NewsText: {help: The announcement.}
  TransactionDateAndTime: {type: epoch_ns, help: When the event happened.}
  TradingSessionID:
    help: The trading mode.
    codes:
      100: Continuous | The order book.
      102: Blocks | Block trades.
      105: NormalHours | Contracts that keep normal hours.
      106: DeltaAndBasis | Delta and basis trades.
      107: BonoHours | Contracts that keep the bond future's hours.
      108: Crosses | Crosses in normal hours.
      109: BonoCrosses | Crosses in the bond future's hours.
      115: IbexRequests | Requests for quote in the index future's hours.
      116: Requests | Requests for quote in normal hours.
      117: BonoRequests | Requests for quote in the bond future's hours.
      118: Rolling | xRolling on stocks.
  TradingSessionSubID:
    help: The phase of the day.
    codes:
      1: PreTrading | Before the opening auction.
      2: OpeningAuction | Orders gather and do not yet trade.
      3: Continuous | Orders trade as they arrive.
      4: ClosingAuction | Orders gather for the closing price.
      5: PostTrading | Trading is over for the day.
      6: ScheduledAuction | A planned auction during the day.
      9: UnscheduledAuction | An auction called because trading was disorderly.
      202: NotStarted | A mode away from the book has not begun.
      203: Running | A mode away from the book is open.
      204: Ended | A mode away from the book has closed.
  TradSesStatus:
    help: Whether the session is trading.
    codes:
      1: Halted | Trading is stopped.
      2: Open | Trading is under way.
      3: Closed | The session is over.
      4: PreOpen | Orders are taken for an auction.
      5: PreClose | Orders are taken for the closing auction.
      6: Refused | The request for the status was refused.
  SecurityCode: {type: int, help: The contract's number. In a mass cancel 0 means any.}
  SecurityGroup: {help: "The underlying; ?? means any."}
  FamilyCode: {help: The family of contracts.}
  Symbol: {help: The contract's code.}
  SymbolISIN: {help: The contract's ISIN.}
  MarketID: {help: The operator's MIC.}
  MarketSegmentID: {help: The segment's MIC.}
  ProductType:
    help: The family of products.
    codes: {F: Future | Futures., O: Option | Options., E: Strategy | Strategies., R: Rolling | Roll-overs., "?": Any | No family is singled out.}
  SecurityTradingStatus:
    help: Whether the contract can be traded.
    codes:
      17: Tradable | It can.
      18: NotTradable | It cannot.
      19: OtherSegment | It does not trade on this segment.
      20: Unknown | Its state is not known.
      21: PreOpen | It is in an auction.
      23: FastMarket | Prices are moving fast and limits are wider.
      26: TradingAtLast | It trades at the closing price only.
      100: Extraordinary | Extraordinary conditions apply.
  NonAvailabilityReason:
    help: Why the contract cannot be traded.
    codes:
      0: NotHalted | Nothing stops it.
      100: Regulator | The regulator halted it.
      101: Surveillance | Market surveillance halted it.
      102: KnockedOut | It reached its knock-out level.
      103: AwaitingKnockIn | It has not reached its knock-in level.
  HighLimitPrice: {type: price, help: The highest price allowed.}
  LowLimitPrice: {type: price, help: The lowest price allowed.}

  RequestID: {type: int, id: client, help: The firm's number for this request. The answer repeats it.}
  Status: {help: The outcome., codes: {0: Rejected | Nothing changed., 1: Accepted | The parameters are in force.}}
  ClientDataID: {type: int, help: "The number, 1 to 65535, under which a set of client data is registered."}
  AlgorithmicTradeIndicator: {help: Whether an algorithm made the order., codes: *flag}
  ClientID: {type: int, help: The MiFID II short code of the client.}
  Account: {help: The account that the order is booked to.}
  DEAFlag: {help: Whether a client sent the order through direct electronic access., codes: *flag}
  DecisorID: {type: int, help: The short code of the person or algorithm that decided to trade.}
  ExecutorID: {type: int, help: The short code of the person or algorithm that works the order.}
  LiquidityProvisionActivity: {help: Whether the order is part of a market-making activity., codes: *flag}
  GiveInMember: {help: The member to which trades are given up.}
  FirmMnemonic: {help: The firm's short name for a give-up.}
  AllocText: {help: The reference that goes with a give-up.}
  LastCapacity:
    help: In what capacity the member deals.
    codes: {D: Principal | On its own account., M: MatchedPrincipal | Between two others and at no risk., A: Agent | In any other capacity.}
  SelfMatchPreventionID: {type: int, help: Orders of one member that share this id never trade with each other.}
  Persistence:
    help: What happens to the order if the connection ends.
    codes: {C: CancelOnDisconnect | It is cancelled., P: Persist | It stays on the book.}
  SelfMatchPreventionType:
    help: Which order gives way in a self-match. A space acts as 1.
    codes:
      1: Incoming | The new order is refused.
      2: Resting | The resting order is cancelled.
      3: Both | Both are cancelled.
      4: Neither | Neither is cancelled. SpainAtMid only.
  ClientDataReference: {help: Text for the firm's own use.}
  DeltaProtectionTime: {type: int, help: "The window, 1 to 60 seconds; 0 turns protection off."}
  DeltaProtectionVolume: {type: int, help: The contracts that quotes may trade within the window before they are all pulled.}

  OrderID: {type: int, id: own, help: "The firm's number for the order, unique within the contract."}
  SecondaryOrderID: {type: int, id: order, help: The venue's id for the order. This is the one to read to the staff.}
  SecondaryOrderID2: {type: int, id: order, help: "The venue's id for the second order: a quote's ask, or the other side of a trade."}
  SecondaryExecID: {type: int, help: How many things have happened to the order.}
  EntryDate: {type: epoch_days, help: The day on which the order was entered.}
  Side:
    help: Whether the order buys or sells.
    codes: {1: Buy | It bids., 2: Sell | It offers., 7: Undisclosed | The side is not told., "?": Any | No side is singled out.}
  Price: {type: price, help: "The limit: the worst price that the order accepts."}
  OrderQty: {type: qty, help: "The order's whole quantity, including what has filled."}
  DisplayQty: {type: qty, help: The open quantity on show.}
  Priority: {type: int, help: The order's place in time among those at its price.}
  TimeInForce:
    help: How long the order stays live.
    codes:
      0: Day | Until the close.
      2: AtTheOpening | For the auction only.
      3: IOC | It fills what it can at once and the rest is cancelled.
      4: FOK | It fills whole at once or not at all.
  OrdStatus:
    help: Where the order stands. It is a character, so 0 is the byte 0x30.
    codes:
      0: New | Live with nothing filled.
      1: PartiallyFilled | Live with some filled.
      2: Filled | Done with everything filled.
      4: Canceled | Cancelled with nothing filled.
      8: Rejected | Refused.
      A: PendingNew | Waiting to be validated.
      C: Expired | Done because it lapsed.
      P: CanceledAfterFill | Cancelled after some had filled.
      S: AwaitingActivation | Waiting for its trigger.
  ExecType:
    help: What this message tells of.
    codes:
      A: New | The order was accepted.
      B: Canceled | The order was cancelled.
      M: Replaced | The order was modified.
      8: Rejected | The order was refused.
      X: Expired | The order lapsed.
      R: Refresh | Nothing changed; the order is told again.
      W: OrderStatus | Nothing changed; this gives its status.
      C: BookRefresh | The order moved to another book.
      V: Refilled | A new slice of the order is on show.
      I: StartOfDay | The order is carried over into this day.
      D: Activated | A stop or at-close order came to life.
      N: PendingNew | A new order waits to be validated.
      P: PendingReplace | A modification waits to be validated.
      F: MemberChanged | The intermediated member was changed.
      G: MemberRemoved | The intermediated member was removed.
  CxlRejResponseTo:
    help: Which request was refused. The codes are the other way round from FIX.
    codes: {1: Amend | A modification., 2: Cancel | A cancellation.}
  OrderOrQuoteCancel: {help: What to cancel., codes: {N: Orders | Orders only., Q: Quotes | Quotes only., T: Both | Orders and quotes.}}
  TradingUnit: {type: int, help: The part of the central system that answers.}
  MassCancelRejectReason:
    help: Why the mass cancel was refused.
    codes: {G: Permissions | The trader may not do this., 8: MarketState | The market is in no state for it., 9: BadData | A field makes no sense.}
  BidPx: {type: price, help: The price at which the quote buys.}
  BidSize: {type: qty, help: The quantity that the quote buys.}
  AskPx: {type: price, help: The price at which the quote sells.}
  AskSize: {type: qty, help: The quantity that the quote sells.}

  TrdMatchID: {type: int, help: The venue's id for the trade. Both sides get the same one.}
  TradeType:
    help: How the trade came about.
    codes: &trade_types
      M: Market | On the order book.
      H: Cross | A cross in trading hours.
      L: Delta | A delta trade.
      R: Strategy | In a spread or a strategy.
      S: StrategyLeg | One leg of a trade in a spread or a strategy.
      W: Amendment | It replaces an earlier trade.
      X: Countertrade | It reverses an earlier trade.
      3: RequestForQuote | From a request for quote.
      4: Rolling | From an xRolling request.
      6: RollingAuction | From an xRolling request in an auction.
      8: RollingAmendment | It amends an xRolling trade.
      9: RollingAuctionAmendment | It amends an xRolling auction trade.
  LastPx: {type: price, help: The price of this fill.}
  LastQty: {type: qty, help: The quantity of this fill.}
  GrossTradeAmt: {type: price, help: The trade's value.}
  Designation:
    help: The phase in which the trade was made.
    codes:
      1: OpenMarket | Continuous trading.
      2: OpeningAuction | The opening auction.
      3: ClosingAuction | The closing auction.
      4: VolatilityAuction | A volatility auction.
      5: ManualAuction | An auction that the staff called.
      6: OpeningExtension | An extension of the opening auction.
      7: ClosingExtension | An extension of the closing auction.
      8: TradingAtLast | Trading at the closing price.
      C: SpainAtMid | The mid-point book.
  MarketMechanism:
    help: Where the trade was made.
    codes: {0: OrderBook | On the book., 1: OffBook | Away from the book., 6: RequestForQuote | Through a request for quote.}
  AlgoFlag: {help: Whether an algorithm was on either side., codes: *flag}
  TransactionCategory:
    help: Whether the trade is part of a package. A space means that it is not.
    codes: {Y: ExchangeForPhysicals | It goes with a trade in the underlying., Z: Package | It is part of another package.}
  StrategyTrdMatchID: {type: int, help: "For a leg, the trade in the strategy that it belongs to."}
  CCPCode: {help: Who clears the trade., codes: {0: None | Nobody., 1: BMEClearing | BME Clearing.}}
  AggressorIndicator: {help: Which order arrived last., codes: {A: Aggressor | This one., P: Passive | The other one; this was resting.}}
  RetailClFlag: {help: Whether the order is for a retail client., codes: *flag}
  LastChangeFlag: {help: Whether this is the last change to the trade., codes: *flag}
  BencRfptFlag: {help: Marks a benchmark or reference-price trade.}
  TradePriceCondition: {help: A special condition on the price.}
  PreTradeTransparencyWaiver: {help: The waiver under which the order was not shown.}
  DeferralWaiver: {help: Why publication of the trade is put off.}
  PostDeferralPublicationType: {help: How the trade is published afterwards.}
  PublishDateAndTime: {type: epoch_ns, help: When the trade is published.}
  TradeDate: {type: epoch_ns, help: When the trade was made.}
  TradeSessionDate: {type: epoch_days, help: The trading day of the trade.}
  AmendedTradeType: {help: How the earlier trade came about., codes: *trade_types}
  ExecRefID: {type: int, help: The TrdMatchID of the trade that is cancelled or changed.}
  AmendedTradeDate: {type: epoch_days, help: The day of the earlier trade.}
  Broker: {help: The member that arranged the trade.}
  BrokerTrader: {help: The trader who arranged it.}
  BrokerText: {help: The broker's own reference.}
  CancelPreAmendment: {help: Whether this cancellation comes before an amendment., codes: *flag}
  Member: {help: The member whose side this is.}
  Trader: {help: The trader whose side this is.}
  SubMember: {help: The unit within the member.}
  CrossID: {type: int, help: The venue's id for the cross.}
  CCV: {help: The client's securities account.}
  OrderSecurityCode: {type: int, help: The contract in which the order was entered.}
  ExternalMember: {help: The member on whose behalf the order was sent.}
  RiskReduction: {help: Whether the trade reduces risk in a commodity derivative., codes: *flag}

messages:
  Logon:
    type: "0x41"
    sender: firm
    role: logon
    summary: "{Username} from={ExpectedSequenceNumber}"
    help: Opens the session, and says from which message to resume.
    length: 56
    layout: [3 7 Username! text, 10 10 Password! text, 20 25 SoftwareName! text, 45 4 ExpectedSequenceNumber uint,
             49 1 Subscriptions uint, 50 6 ProtocolVersion text]
  LogonResponse:
    type: "0x08"
    label: Logon reply
    sender: venue
    role: logon
    summary: "{TestProductionInd} from={ExpectedSequenceNumber} to={SequenceNumberTo} heartbeat={HeartBtInt}s"
    help: Accepts the logon. The messages that the firm asked for follow.
    length: 29
    layout: [3 4 SequenceNumber uint, 7 1 HeartBtInt uint, 8 6 ProtocolVersion text, 14 1 TestProductionInd text,
             15 2 EnvironmentCode text, 17 4 SessionDate int, 21 4 ExpectedSequenceNumber uint, 25 4 SequenceNumberTo uint]
  Logout: {type: "0x35", sender: firm, role: logout, help: Asks to end the session., length: 3}
  LogoutResponse:
    type: "0x0B"
    label: Logout reply
    sender: venue
    role: logout
    summary: "{LogoutReason}"
    help: Ends the session, or refuses a logon.
    length: 8
    layout: [3 4 SequenceNumber uint, 7 1 LogoutReason uint]
  Heartbeat:
    type: "0x30"
    sender: both
    role: heartbeat
    source: provisional
    help: Shows that a quiet line is alive. Only the server's form is documented; the firm's is taken to be the same.
    length: 7
    layout: [3 4 SequenceNumber uint]
  NetworkStatus:
    type: "0x0A"
    label: Network
    sender: venue
    role: session
    summary: "{NetworkStatusValue}"
    help: Tells whether the server can reach the central system.
    length: 8
    layout: [3 4 SequenceNumber uint, 7 1 NetworkStatusValue uint]
  Reject:
    type: "0x0D"
    sender: venue
    role: session
    summary: "{SessionRejectReason} {Text}"
    refusal: {reason: [SessionRejectReason, Text]}
    help: The message broke the protocol or the throttle. The market never saw it.
    length: 73
    layout: [3 4 SequenceNumber uint, 7 1 SessionRejectReason uint, 8 58 Text text, 66 7 MsgRejectedReference bytes]
  BusinessMessageReject:
    type: "0x6A"
    label: Reject
    sender: venue
    summary: "{BusinessRejectReason} {Text}"
    refusal: {reason: [BusinessRejectReason, Text]}
    help: The message was well formed, but the venue could not act on it.
    length: 86
    layout: [3 4 SequenceNumber uint, 7 8 TransactionDateAndTime int, 15 1 RefMsgType uint, 16 1 BusinessRejectReason uint,
             17 65 Text text, 82 4 RequestID uint]
  TradingSessionStatus:
    type: "0x68"
    label: Session
    sender: venue
    summary: "{TradSesStatus} {TradingSessionSubID}"
    help: Tells the market's phase to those who subscribed at logon.
    length: 18
    layout: [3 4 SequenceNumber uint, 7 1 TradingSessionID uint, 8 1 TradingSessionSubID uint, 9 1 TradSesStatus uint,
             10 8 TransactionDateAndTime int]
  News:
    type: "0x42"
    sender: venue
    summary: "{NewsText}"
    help: An announcement from the market.
    length: 85
    layout: [3 4 SequenceNumber uint, 7 78 NewsText text]
  SecurityStatus:
    type: "0x66"
    label: Contract
    sender: venue
    summary: "{SecurityCode} {SecurityTradingStatus} {NonAvailabilityReason}"
    help: Tells subscribers whether a contract can be traded, and if not, why.
    length: 37
    layout: [3 16 @Stamp, 19 1 SecurityTradingStatus uint, 20 1 NonAvailabilityReason uint, 21 8 HighLimitPrice price,
             29 8 LowLimitPrice price]
  FamilyStatus:
    type: "0x89"
    label: Family status
    sender: venue
    summary: "{SecurityGroup} {FamilyCode} {SecurityTradingStatus}"
    help: Tells subscribers whether a family of contracts can be traded.
    length: 24
    layout: [3 4 SequenceNumber uint, 7 2 SecurityGroup text, 9 5 FamilyCode text, 14 8 TransactionDateAndTime int,
             22 1 SecurityTradingStatus uint, 23 1 NonAvailabilityReason uint]
  SecurityListCancellation:
    type: "0x78"
    label: Delisted
    sender: venue
    summary: "{SecurityCode} {Symbol}"
    help: A contract is no longer listed.
    length: 53
    layout: [3 50 @Listing]

  ClientDataParameters:
    type: "0x6F"
    label: Client data
    sender: firm
    summary: "id={ClientDataID} {Account} {LastCapacity} {Persistence}"
    help: Registers an account and its MiFID II fields under a number, so that orders and quotes need carry only that.
    length: 81
    layout: [3 4 RequestID! uint, 7 2 ClientDataID! uint, 9 72 @ClientData]
  ClientDataAck:
    type: "0x87"
    label: Data ack
    sender: venue
    summary: "{Status} id={ClientDataID}"
    refusal: {unless: {Status: Accepted}, reason: [Status]}
    help: Says whether the client data was registered, and repeats it.
    length: 86
    layout: [3 4 SequenceNumber uint, 7 4 RequestID uint, 11 1 Status flag, 12 2 ClientDataID uint, 14 72 @ClientData]
  DeltaProtectionParameters:
    type: "0x86"
    label: Delta limit
    sender: firm
    summary: "{SecurityGroup} {ProductType} {DeltaProtectionVolume} in {DeltaProtectionTime}s"
    help: Sets how much the trader's quotes may trade in a short time before MEFF pulls them. Sending it again rearms it.
    length: 15
    layout: [3 4 RequestID! uint, 7 8 @Delta]
  DeltaProtectionAck:
    type: "0x88"
    label: Delta ack
    sender: venue
    summary: "{Status} {DeltaProtectionVolume} in {DeltaProtectionTime}s"
    refusal: {unless: {Status: Accepted}, reason: [Status]}
    help: Says whether delta protection was set, and repeats it.
    length: 20
    layout: [3 4 SequenceNumber uint, 7 4 RequestID uint, 11 1 Status flag, 12 8 @Delta]

  NewOrder:
    type: "0x44"
    label: New order
    sender: firm
    summary: &order "{Side} {OrderQty}@{Price} {TimeInForce} #{OrderID}"
    help: Enters a limit order under client data that was registered before.
    length: 31
    layout: [3 8 @Request, 11 2 ClientDataID! uint, 13 17 @Terms, 30 1 TimeInForce! text]
  NewOrderWithClientData:
    type: "0x45"
    label: New order
    sender: firm
    summary: *order
    help: Enters a limit order that carries its own account and MiFID II fields.
    length: 101
    layout: [3 8 @Request, 11 17 @Terms, 28 1 TimeInForce! text, 29 72 @ClientData]
  ModifyOrder:
    type: "0x47"
    label: Modify
    sender: firm
    summary: *order
    help: Asks to change an order. A new price or a larger quantity loses its place in the queue.
    length: 30
    layout: [3 8 @Request, 11 17 @Terms, 28 2 ClientDataID uint]
  ModifyOrderWithClientData:
    type: "0x48"
    label: Modify
    sender: firm
    summary: *order
    help: Asks to change an order together with its account and MiFID II fields.
    length: 100
    layout: [3 8 @Request, 11 17 @Terms, 28 72 @ClientData]
  CancelOrder:
    type: "0x46"
    label: Cancel
    sender: firm
    summary: "#{OrderID}"
    help: Asks to cancel an order.
    length: 15
    layout: [3 8 @Request, 11 4 OrderID! uint]
  OrderStatus:
    type: "0x02"
    label: Order status
    sender: venue
    summary: "{ExecType} {Side} {OrderQty}@{Price} left={DisplayQty} {SecondaryOrderID} {OrdRejReason}"
    refusal: {when: {OrdStatus: Rejected}, reason: [OrdRejReason]}
    help: Tells of anything that happens to an order, other than a fill.
    length: 65
    layout: [3 16 @Stamp, 19 4 SecondaryOrderID uint, 23 4 EntryDate int, 27 1 Side text, 28 16 @Place, 44 15 @Outcome,
             59 4 RequestID uint, 63 2 ClientDataID uint]
  OrderCancelReject:
    type: "0x39"
    label: Cancel reject
    sender: venue
    summary: "{CxlRejResponseTo} #{OrderID} {CxlRejReason}"
    refusal: {reason: [CxlRejReason]}
    help: A cancellation or modification was refused. The order is as it was.
    length: 26
    layout: [3 4 SequenceNumber uint, 7 8 TransactionDateAndTime int, 15 4 OrderID uint, 19 1 OrdStatus text,
             20 1 CxlRejResponseTo text, 21 1 CxlRejReason text, 22 4 RequestID uint]
  OrderCancellation:
    type: "0x01"
    label: Order gone
    sender: venue
    summary: "{SecondaryOrderID}"
    help: A short notice that an order has left the book.
    length: 27
    layout: [3 16 @Stamp, 19 4 SecondaryOrderID uint, 23 4 EntryDate int]
  MassCancel:
    type: "0x71"
    label: Mass cancel
    sender: firm
    summary: "{OrderOrQuoteCancel} contract={SecurityCode} side={Side}"
    help: Asks to cancel every order or quote of the trader that fits.
    length: 21
    layout: [3 4 RequestID! uint, 7 5 Account text, 12 2 SecurityGroup text, 14 4 SecurityCode uint, 18 1 ProductType text,
             19 1 Side text, 20 1 OrderOrQuoteCancel! text]
  MassCancelComplete:
    type: "0x72"
    label: Cancel done
    sender: venue
    summary: "{OrderOrQuoteCancel} unit={TradingUnit}"
    help: One part of the central system has finished a mass cancel. One request can bring several.
    length: 21
    layout: [3 4 SequenceNumber uint, 7 8 TransactionDateAndTime int, 15 1 TradingUnit uint, 16 1 OrderOrQuoteCancel text,
             17 4 RequestID uint]
  MassCancelReject:
    type: "0x73"
    label: Cancel reject
    sender: venue
    summary: "{MassCancelRejectReason}"
    refusal: {reason: [MassCancelRejectReason]}
    help: A mass cancel was refused. It does not say which one.
    length: 17
    layout: [3 4 SequenceNumber uint, 7 8 TransactionDateAndTime int, 15 1 TradingUnit uint, 16 1 MassCancelRejectReason text]

  NewQuote:
    type: "0x53"
    label: New quote
    sender: firm
    summary: "bid={BidSize}@{BidPx} ask={AskSize}@{AskPx}"
    help: Enters a quote, and cancels the trader's last one with the same contract and client data.
    length: 37
    layout: [3 8 @Request, 11 2 ClientDataID! uint, 13 4 BidSize uint, 17 8 BidPx price, 25 4 AskSize uint, 29 8 AskPx price]
  ModifyQuote:
    type: "0x61"
    label: Modify quote
    sender: firm
    summary: "bid={BidPx} ask={AskPx}"
    help: Moves a quote's prices. Its sizes stay as they are.
    length: 29
    layout: [3 8 @Request, 11 2 ClientDataID! uint, 13 8 BidPx price, 21 8 AskPx price]
  CancelQuote:
    type: "0x5A"
    label: Cancel quote
    sender: firm
    summary: "contract={SecurityCode}"
    help: Asks to cancel the quote with this contract and client data.
    length: 13
    layout: [3 8 @Request, 11 2 ClientDataID! uint]
  QuoteStatus:
    type: "0x06"
    label: Quote status
    sender: venue
    summary: "{ExecType} bid={DisplayQty}@{Price} ask={DisplayQty2}@{Price2} {OrdRejReason}"
    refusal: {when: {OrdStatus: Rejected}, reason: [OrdRejReason]}
    help: Tells where both sides of a quote stand. Names that end in 2 are the ask.
    length: 95
    layout: [3 16 @Stamp, 19 4 SecondaryOrderID uint, 23 4 SecondaryOrderID2 uint, 27 16 @Place, 43 16 @Place 2,
             59 15 @Outcome, 74 15 @Outcome 2, 89 4 RequestID uint, 93 2 ClientDataID uint]
  QuoteCancellation:
    type: "0x05"
    label: Quote gone
    sender: venue
    summary: "{SecondaryOrderID} {SecondaryOrderID2}"
    help: A short notice that a quote has left the book.
    length: 27
    layout: [3 16 @Stamp, 19 4 SecondaryOrderID uint, 23 4 SecondaryOrderID2 uint]

  BuyExecution:
    type: "0x12"
    label: Bought
    sender: venue
    summary: &fill "{LastQty}@{LastPx} {OrdStatus} left={DisplayQty} {SecondaryOrderID}"
    help: The firm's order or quote bought.
    length: 102
    layout: [3 54 @Trade, 57 45 @OwnLeg]
  SellExecution:
    type: "0x14"
    label: Sold
    sender: venue
    summary: *fill
    help: The firm's order or quote sold.
    length: 102
    layout: [3 54 @Trade, 57 45 @OwnLeg]
  CombinedBuyExecution:
    type: "0x13"
    label: Bought
    sender: venue
    summary: *fill
    help: The firm bought, as the combined market and order channel tells it. Names that end in 2 are the seller's order.
    length: 127
    layout: [3 54 @Trade, 57 45 @OwnLeg, 102 25 @PublicLeg 2]
  CombinedSellExecution:
    type: "0x15"
    label: Sold
    sender: venue
    summary: *fill
    help: The firm sold, as the combined market and order channel tells it. Names that end in 2 are the buyer's order.
    length: 127
    layout: [3 54 @Trade, 57 25 @PublicLeg 2, 82 45 @OwnLeg]
  TwoSidedExecution:
    type: "0x17"
    label: Both sides
    sender: venue
    summary: *fill
    help: The firm was on both sides of a trade. Names that end in 2 are its sell order.
    length: 147
    layout: [3 54 @Trade, 57 45 @OwnLeg, 102 45 @OwnLeg 2]
  FullBuyExecution:
    type: "0x1A"
    label: Bought
    sender: venue
    summary: &full_fill "{TradeType} {LastQty}@{LastPx} {TrdMatchID}"
    help: A purchase made away from the book, or the cancellation or amendment of any purchase.
    length: 258
    layout: [3 54 @Trade, 57 58 @TradeDetail, 115 143 @FullLeg]
  FullSellExecution:
    type: "0x1C"
    label: Sold
    sender: venue
    summary: *full_fill
    help: A sale made away from the book, or the cancellation or amendment of any sale.
    length: 258
    layout: [3 54 @Trade, 57 58 @TradeDetail, 115 143 @FullLeg]
  FullTwoSidedExecution:
    type: "0x1E"
    label: Both sides
    sender: venue
    summary: *full_fill
    help: The same with the firm on both sides. Names that end in 2 are the sale.
    length: 401
    layout: [3 54 @Trade, 57 58 @TradeDetail, 115 143 @FullLeg, 258 143 @FullLeg 2]

roles:
  messages:
    Reject: session_reject
    BusinessMessageReject: business_reject
    SecurityStatus: security_status
    TradingSessionStatus: session_status
    NewOrder: new_order
    NewOrderWithClientData: new_order
    ModifyOrder: &modify {role: amend, fields: {OrderID: orig_cl_ord_id}}
    ModifyOrderWithClientData: *modify
    CancelOrder: {role: cancel, fields: {OrderID: orig_cl_ord_id}}
    OrderStatus: execution_report
    OrderCancellation: {role: execution_report, implies: {exec_type: canceled, ord_status: canceled}}
    OrderCancelReject: cancel_reject
    MassCancel: mass_cancel
    MassCancelComplete: mass_cancel_report
    MassCancelReject: {role: mass_cancel_report, implies: {mass_cancel_response: rejected}}
    NewQuote: quote
    ModifyQuote: quote_amend
    CancelQuote: quote_cancel
    QuoteStatus:
      role: quote_status
      parts: &both_sides
        - implies: {side: buy}
        - implies: {side: sell}
          fields: {SecondaryOrderID2: order_id, OrderID2: cl_ord_id, Price2: price, OrderQty2: order_qty, DisplayQty2: leaves_qty,
                   OrdStatus2: ord_status, ExecType2: exec_type, RequestID2: request_id}
    QuoteCancellation: {role: quote_status, implies: {exec_type: canceled, ord_status: canceled}, parts: *both_sides}
    # An execution has no Side field. Its type tells, and a second leg of our own has names that end in 2.
    BuyExecution: &bought {role: execution_report, implies: {exec_type: trade, side: buy}}
    CombinedBuyExecution: *bought
    FullBuyExecution: *bought
    SellExecution: &sold {role: execution_report, implies: {exec_type: trade, side: sell}}
    CombinedSellExecution: *sold
    FullSellExecution: *sold
    TwoSidedExecution: &crossed {role: execution_report, implies: {exec_type: trade}, parts: *both_sides}
    FullTwoSidedExecution: *crossed
  fields:
    {Username: username, Password: password, HeartBtInt: heart_bt_int, SequenceNumber: appl_seq_num, Text: text,
     SessionRejectReason: session_reject_reason, BusinessRejectReason: business_reject_reason,
     MsgRejectedReference: meff.rejected_bytes, RequestID: request_id, ClientDataID: meff.client_data_id,
     OrderID: cl_ord_id, SecondaryOrderID: order_id, SecurityCode: security_id, Account: account, Side: side, Price: price,
     OrderQty: order_qty, DisplayQty: leaves_qty, TimeInForce: time_in_force, TransactionDateAndTime: transact_time,
     ExecType: exec_type, OrdStatus: ord_status, OrdRejReason: ord_rej_reason, CxlRejReason: cxl_rej_reason,
     CxlRejResponseTo: cxl_rej_response_to, TrdMatchID: trade_id, ExecRefID: exec_ref_id, TradeType: meff.trade_type,
     LastPx: last_px, LastQty: last_qty, BidPx: bid_px, BidSize: bid_size, AskPx: offer_px, AskSize: offer_size}
  codes:
    session_reject_reason: {31: throttled}
    side: {1: buy, 2: sell}
    time_in_force: {0: day, 2: at_the_opening, 3: ioc, 4: fok}
    ord_status: {0: new, 1: partially_filled, 2: filled, 4: canceled, P: canceled, 8: rejected, A: pending_new, C: expired,
                 S: suspended}
    exec_type: {A: new, B: canceled, M: replaced, 8: rejected, X: expired, R: order_status, W: order_status, C: order_status,
                I: order_status, V: restated, F: restated, G: canceled, D: triggered, N: pending_new, P: pending_replace}
    ord_rej_reason: {1: meff.asked_for}
    cxl_rej_response_to: {1: amend, 2: cancel}
    meff.trade_type: {X: countertrade, S: strategy_leg}
  echoed:
    {AlgorithmicTradeIndicator: yes, ClientID: yes, DEAFlag: yes, DecisorID: yes, ExecutorID: yes, LiquidityProvisionActivity: yes,
     LastCapacity: yes, SelfMatchPreventionID: yes, Persistence: yes, SelfMatchPreventionType: yes, DeltaProtectionTime: yes,
     DeltaProtectionVolume: yes}
