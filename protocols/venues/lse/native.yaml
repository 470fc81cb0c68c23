# The native trading gateway, real-time and recovery channels (MIT203 21.2).
# Messages, fields and codes carry their FIX names where they mean the same. LSE's own name is in the label or help.
title: LSE native
source: spec
include: [ids.yaml]
encoding:
  byte_order: little
  header: [0 1 StartOfMessage uint, 1 2 MessageLength uint, 3 1 MessageType text]
  type_field: MessageType
  length_field: MessageLength
  length_excludes: 3
  max_length: 1024
  start_field: StartOfMessage
  constants: {StartOfMessage: 2, MessageVersion: 1, OrderBook: 11, PrivateQuote: 2}
  types:
    price: {kind: int, scale: 8}
  other_forms:
    OrderNumber: {of: OrderID, digits: &base62 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz, width: 12}
    MDEntryNumber: {of: MDEntryID, digits: *base62, width: 12}

fields:
  StartOfMessage: {type: int, help: Always 2. It opens every message.}
  MessageLength: {type: int, help: "The bytes that follow this field, the type included."}
  MessageType: {help: The letter that says which layout follows.}
  Username: {help: The user (CompID) who is logging on. Both channels take the same one.}
  Password: {secret: true, help: The password that holds now.}
  NewPassword: {secret: true, help: "Replaces the password from the next logon. It is 8 to 14 long, and mixes letters, digits and symbols."}
  MessageVersion: {type: int, help: The version of the protocol. It is 1.}
  LogonStatus:
    type: int
    help: Whether the logon was accepted (LSE's Reject Code). Only 0 and 3 are from the specification.
    codes:
      0: Accepted | The session is open, and a new password was taken if one was given.
      1: WrongUserOrPassword | The user or the password is wrong.
      2: AlreadyLoggedOn | The user has another session on this channel.
      3: NewPasswordRefused | The new password breaks the policy.
      4: UserNotFound | No such user exists.
      8: AccountLocked | Only the staff can unlock the user.
      9: PasswordExpired | The password is too old.
      11: FrontEndNotAuthorised | The user may not connect from here.
      14: PasswordTooShort | It needs 8 characters.
      15: PasswordTooLong | It may have 14 characters.
      100: NoRealTimeSession | Log on to the real-time channel before the recovery channel.
  PasswordExpiryDayCount: {help: How many days the password has left.}
  Text: {help: "Why the session ends, or which field was at fault (LSE's Reason and Reject Reason)."}
  ApplID: {type: int, help: "The partition, which LSE also calls App ID, Partition ID and LoadID. An instrument lives in one."}
  ApplSeqNum: {type: int, help: "The message's Sequence No within its partition. All users share the count, so gaps are normal."}
  LastMsgSeqNum: {type: int, help: "The last ApplSeqNum received from the partition, or 1 if none was. That message is sent again too."}
  AckStatus:
    type: int
    help: Whether the missed messages will follow (LSE's Response Type).
    codes:
      0: Successful | They follow, then a report.
      1: RequestLimit | Today's requests are used up.
      2: InvalidApplID | There is no such partition.
      3: Unavailable | Recovery is down for now.
  DownloadStatus:
    type: int
    help: How the download ended (LSE's Response Type).
    codes:
      0: Complete | Everything was sent.
      1: MessageLimit | There is more. Ask again from the last one received.
      3: Unavailable | Recovery went down part of the way through.
  ApplStatus:
    type: int
    help: The state of the partition (LSE's App Status).
    codes:
      1: RecoveryResumed | Missed messages can be requested again.
      2: RecoveryUnavailable | Missed messages cannot be requested.
      3: PartitionUnavailable | Its instruments cannot be traded.
  RejectCode:
    type: int
    help: LSE's number for what was wrong. The full list is in MIT801.
    codes: &reject_codes
      1000: BadQuantity | The quantity is not above 0.
      1501: ExpiryInThePast | The expiry time has gone by.
      9900: FieldMissing | A field that the message needs is unset.
      9901: InvalidValue | A value, the type or the length is wrong.
      9990: RateExceeded | Too many messages were sent. This number is unconfirmed.
      9998: PartitionSuspended | The matching system takes nothing for now.
  OrdRejReason: {type: int, codes: *reject_codes, help: LSE's Order Reject Code for a refused or expired order. The full list is in MIT801.}
  CxlRejReason: {type: int, codes: *reject_codes, help: LSE's Cancel Reject Reason. The full list is in MIT801.}
  MassCancelRejectReason: {type: int, codes: *reject_codes, help: LSE's number for why nothing was cancelled.}
  QuoteRejectReason: {type: int, codes: *reject_codes, help: LSE's Reject Code for a quote or request. It is -1 in an accepting status report.}
  QuoteRequestRejectReason: {type: int, codes: *reject_codes, help: LSE's Reject Code for a declined or refused request.}
  RefMsgType: {help: The MessageType of what was refused.}

  ClOrdID: {id: client, help: The firm's Client Order ID for this request. The venue does not check that it is new.}
  OrigClOrdID: {id: client, help: The firm's Original Client Order ID. It is ignored when OrderID is given.}
  OrderID: {id: order, help: "The venue's id for the order, in base 62. Read this one to the staff."}
  OrderNumber: {type: int, help: The OrderID as a binary number.}
  MDEntryID: {help: "The Public Order ID, in base 62. It changes whenever an iceberg is refilled."}
  MDEntryNumber: {type: int, help: "The Public Order ID as a binary number, which is how GTP shows the order."}
  ExecID: {help: The venue's Execution ID for this report.}
  ExecRefID: {help: "With a trade cancel, the ExecID of the fill that is undone."}
  TraderID: {help: "The trader, if the firm wants to name one."}
  Account: {help: The firm's own reference for the client or book.}
  AccountType: &account
    type: int
    help: The Clearing Account that takes the trade.
    codes: {1: Client | The account kept for clients., 3: House | The account kept for the firm.}
  OrderCapacity: &capacity
    type: int
    help: The Capacity in which the firm deals.
    codes: {1: MTCH | As matched principal., 2: DEAL | For itself., 3: AOTC | As agent or otherwise.}
  SecurityID: {type: int, help: The Instrument ID from the reference data.}
  MiFIDFlags:
    type: int
    help: Regulatory flags, one to a bit. The guide calls them FXMiFIDFlags. Reports do not repeat them.
    bits: {DEA: 0, LiquidityProvision: 1, Algorithm: 2}
  DEA: &dea {type: int, codes: &flag {0: No | The bit is clear., 1: Yes | The bit is set.}, help: A client sent the order through direct electronic access.}
  LiquidityProvision: &liquidity {type: int, codes: *flag, help: The order belongs to a market-making activity.}
  Algorithm: &algorithm {type: int, codes: *flag, help: An algorithm generated the order.}
  ClientID: &client {type: int, help: "The client's short code, from 4 up. 0 is none, 1 aggregated, 2 pending allocation."}
  InvestmentDecisionMaker: &decider {type: int, help: "The short code of whoever decided to trade, or 0."}
  ExecutingTrader: &trader {type: int, help: "The short code of whoever works the order, or 3 for the client. 0 is refused."}
  PartyRoleQualifiers:
    type: int
    help: What each of the three short codes stands for, in two bits each.
    bits: {ClientQualifier: 0-1, DecisionMakerQualifier: 2-3, TraderQualifier: 4-5}
  ClientQualifier: &client_kind
    type: int
    help: What ClientID stands for.
    codes: &qualifiers
      0: None | The party is not a short code.
      1: Firm | A legal entity.
      2: Algorithm | A program.
      3: Person | A natural person.
  DecisionMakerQualifier: &decider_kind {type: int, codes: *qualifiers, help: What InvestmentDecisionMaker stands for.}
  TraderQualifier: &trader_kind {type: int, codes: *qualifiers, help: What ExecutingTrader stands for.}
  OrdType:
    type: int
    help: The Order Type. Pegged and offset orders are told by OrderSubType.
    codes:
      1: Market | No limit.
      2: Limit | Its price or better.
      3: Stop | A market order once the stop price trades.
      4: StopLimit | A limit order once the stop price trades.
  OrderSubType:
    type: int
    help: What is special about the order.
    codes:
      0: Plain | Nothing.
      5: Pegged | It is hidden and follows the mid price.
      51: RandomPeak | An iceberg whose refills vary in size.
      55: Offset | It is priced from the reference price in the closing auction.
  TimeInForce:
    type: int
    help: The TIF, or how long the order lives. The numbers differ from FIX's.
    codes:
      0: Day | To the end of the day.
      3: IOC | What does not trade at once lapses.
      4: FOK | All of it trades at once, or none.
      5: AtTheOpening | In the opening auction alone.
      6: GTD | To the day in ExpireTime.
      8: GTT | To the time in ExpireTime.
      10: AtTheClose | In the closing auction alone.
      12: CPX | In the closing price crossing session alone.
      50: GFA | In the next auction alone.
      51: GFX | In the EDSP auction alone.
      52: GFS | In the next scheduled auction alone.
      54: AVD | LSE's AVD qualifier. See MIT203.
      55: AVC | LSE's AVC qualifier. See MIT203.
  ExpireTime: {type: epoch_s, help: "When the order or request lapses, in seconds since 1970. 0 is none."}
  ExpireTimeMilliseconds: {type: int, help: The milliseconds to add to ExpireTime.}
  Side:
    type: int
    help: Which way the order trades.
    codes: {0: None | A request for quote may leave it open., 1: Buy | A bid., 2: Sell | An offer.}
  OrderQty: {type: qty, help: "The total quantity, with whatever has traded."}
  DisplayQty: {type: qty, help: "What the market sees. Give OrderQty for a plain order: 0 hides it."}
  MinQty: {type: qty, help: The Minimum Quantity of a fill. Only pegged orders may have one.}
  Price: {type: price, help: "The Limit Price. In an amendment, a negative one means that the order has none."}
  StopPx: {type: price, help: "The Stop Price. In an amendment, a negative one leaves it as it is."}
  AutoCancel:
    type: int
    help: Whether the order goes when the session does.
    codes: {0: Never | It stays., 1: AsConfigured | It expires if the user is set up for cancel on disconnect or logout.}
  PreTradeAnonymity:
    type: int
    help: The order's Anonymity.
    codes: {0: Anonymous | Market data hides the firm., 1: Named | Market data names the firm.}
  PassiveOnlyOrder:
    type: int
    help: A condition on where the order rests. An order that fails it expires.
    codes:
      0: Off | There is none.
      1: JoinBest | At the best price or better.
      2: WithinOneLevel | No more than one visible level behind the best.
      3: WithinTwoLevels | No more than two visible levels behind the best.
      99: NoVisibleMatch | Anywhere, without trading with a visible order.
      100: NewBest | Ahead of the best price.
  GroupID: {type: int, help: "A group from 1 to 255 for mass cancels, or 0."}
  Offset: {type: int, help: "An offset order's distance from the reference price, in basis points."}
  PeggedExecInst:
    type: int
    help: Whether the order meets orders that are pegged to the mid price.
    codes: {0: Default | Only if it is pegged itself., 1: Include | It does., 2: Exclude | It does not.}
  OwnerType:
    type: int
    help: The order's retail standing.
    codes: {0: None | Not retail., 1: Retail | A retail order., 2: RetailProvider | It offers liquidity to retail orders.}
  MassCancelRequestType:
    type: int
    help: Whose orders go, and in what.
    codes:
      3: FirmInstrument | The firm's, in one instrument.
      4: FirmSegment | The firm's, in one segment.
      7: All | All of this trader's.
      8: FirmAll | All of the firm's.
      9: Instrument | This trader's, in one instrument.
      15: Segment | This trader's, in one segment.
      56: Group | This trader's, in one group.
      57: InstrumentAndGroup | The firm's, in one instrument and group.
      58: FirmGroup | The firm's, in one group.
  MassCancelScope:
    type: int
    help: Whether orders or quotes go (LSE's Order Sub Type).
    codes: {0: Orders | Quotes stay., 3: Quotes | Orders stay.}
  MarketSegmentID: {help: The Segment whose orders go.}
  MassCancelResponse:
    type: int
    help: The partition's answer.
    codes: {0: Rejected | Everything stays., 7: Accepted | A report follows for each order.}
  BidPx: {type: price, help: The Bid Price.}
  BidSize: {type: qty, help: How much the quote buys.}
  OfferPx: {type: price, help: "The Ask Price, or Offer Price."}
  OfferSize: {type: qty, help: How much the quote sells.}
  ExecType:
    help: What happened to the order.
    codes:
      0: New | It is on the book.
      4: Canceled | The firm or the staff cancelled it.
      5: Replaced | It was amended.
      8: Rejected | It was refused.
      9: Suspended | It is parked until its time or price comes.
      C: Expired | It lapsed, or went with its session.
      D: Restated | The venue changed it.
      F: Trade | It traded.
      H: TradeCancel | One of its fills was undone.
  OrdStatus:
    type: int
    help: The Order Status after this report. It is a number here, and Expired differs from FIX's.
    codes:
      0: New | Open and untraded.
      1: PartiallyFilled | Open and partly traded.
      2: Filled | Wholly traded.
      4: Canceled | Cancelled.
      6: Expired | Lapsed.
      8: Rejected | Never accepted.
      9: Suspended | Parked.
  LastPx: {type: price, help: The Executed Price. An offset order is told its computed price here.}
  LastQty: {type: qty, help: The Executed Qty of this fill.}
  LeavesQty: {type: qty, help: What remains open. It is 0 once the order is done.}
  AvgPx: {type: price, help: The mean price of the fills.}
  WaiverFlags: {type: int, help: "The waiver and post-trade flags of a fill, one to a bit.", bits: {CLSE: 1, ILQD: 3, RFPT: 5}}
  CLSE: {type: int, codes: *flag, help: The trade was at the closing price.}
  ILQD: {type: int, codes: *flag, help: The trade used the waiver for illiquid instruments.}
  RFPT: {type: int, codes: *flag, help: The trade used the reference price waiver.}
  ExecRestatementReason:
    type: int
    help: The Restatement Reason for a change that the firm did not ask for.
    codes:
      3: Repriced | For the closing price crossing session.
      8: MarketOperations | The staff acted, or a trade was cancelled.
      100: IcebergRefill | A new peak is on show.
  Counterparty: {help: "The clearing house, or the firm on the other side of the fill."}
  TradeLiquidityIndicator:
    help: The order's part in the fill.
    codes: {A: Added | It rested., R: Removed | It aggressed., C: Auction | It was uncrossed.}
  TypeOfTrade:
    type: int
    help: "With a fill, which part of the order traded."
    codes: {0: Visible | What was on show., 1: Hidden | What was not., 2: NotSpecified | It aggressed or traded in an auction or RFQ.}
  TransactTime: {type: epoch_ns, help: "When it happened: seconds since 1970, then nanoseconds, in four bytes each."}
  LastMkt:
    type: int
    help: The Last Market, on which the fill took place.
    codes:
      21: XLON | The regulated market.
      22: XLOM | The multilateral trading facility.
      23: AIMX | AIM.
      24: XPVT | The private securities market.
      25: XLOX | Mid-price executions.

  QuoteReqID: {id: request, help: "The requester's own id for the RFQ, of 10 characters at most."}
  RFQID: {id: rfq, help: The id that the venue gives an RFQ. Every later message about it carries this.}
  QuoteMsgID: {id: client, help: The firm's id for this quote or response.}
  OrderBook: {type: int, help: The book that is meant., codes: {11: RFQ | The one for requests for quote.}}
  ContraOrderBook: {type: int, help: The book on the other side of the fill., codes: {1: Regular | The central book.}}
  PrivateQuote: {type: int, help: Who sees the RFQ., codes: {2: Private | Only those who are asked.}}
  MarketMakers: {help: "The firms to ask, joined by |. Unset asks them all."}
  ContraTrader: {help: "The user on the other side, where names are shown."}
  ContraFirm: {help: "The firm on the other side, where names are shown."}
  MarketMaker: {help: "The user who quoted, where names are shown."}
  MarketMakerFirm: {help: "The firm that quoted, where names are shown."}
  QuoteRequestType:
    type: int
    help: Who completes the RFQ. The numbers differ from FIX's.
    codes:
      0: Manual | The requester, by picking a quote.
      1: Automatic | The venue, with the best quote.
      2: ManualNamed | The requester, with names shown.
      3: ManualAnonymous | The requester, with names hidden.
      4: AutomaticNamed | The venue, with names shown.
      5: AutomaticAnonymous | The venue, with names hidden.
  RFQExecutionDelay: {type: int, help: "How many seconds an automatic RFQ gathers quotes. 0 is the venue's minimum."}
  RFQMinQuotes: {type: int, help: The fewest quotes with which an automatic RFQ trades.}
  RFQDiscloseSide: {type: int, codes: *flag, help: Whether market makers see the side of an automatic RFQ.}
  AutoRFQExecStrategy:
    type: int
    help: How the venue will complete an automatic RFQ.
    codes: {1: Auction | By an auction below the large-in-scale size., 4: WinnerTakesAll | With one quote at or above it.}
  NumOfCompetitors: {type: int, help: How many market makers were asked.}
  MarketMakerRank: {type: int, help: "Asks only market makers of this rank or better. 0 asks all."}
  QuoteStatus:
    type: int
    help: The outcome of an RFQ or of a response to a quote. The numbers differ from FIX's.
    codes: {1: Accepted | It was taken., 2: Rejected | It was not.}
  QuoteAckStatus:
    type: int
    help: The outcome of a market maker's quote or cancel.
    codes: {1: Accepted | It was taken., 2: Rejected | It was not.}
  BidID: {help: The id that the venue gives the bid of an RFQ quote.}
  OfferID: {help: The id that the venue gives the offer of an RFQ quote.}
  QuoteRespType:
    type: int
    help: What happens to the RFQ or its quotes.
    codes:
      1: Hit | The requester trades.
      3: Expired | The RFQ reached its expiry.
      7: End | The RFQ is withdrawn or finished.
      8: TimedOut | Nobody acted in time.
      11: Canceled | The venue ended it.
      100: Replace | Its limit changes.
      101: Executable | The quote can now be hit.
      102: MakePublic | Its quotes go to market data.

  CrossID: {id: cross, help: "The firm's id for the cross, which both halves of a committed one must give."}
  OrigCrossID: {id: cross, help: The CrossID of the half to withdraw.}
  CrossType:
    type: int
    help: The kind of cross or block trade (BTF).
    codes:
      5: InternalCross | Both sides are this firm's, inside the spread.
      6: InternalBTF | Both sides are this firm's, as a block trade.
      7: CommittedCross | One side is another firm's, inside the spread.
      8: CommittedBTF | One side is another firm's, as a block trade.
  BuyClOrdID: {id: client, help: "The firm's id for the buy side, if that side is its own."}
  BuyOrigClOrdID: {id: client, help: The id that the buy side was entered with.}
  BuyOrderQty: {type: qty, help: The quantity of the buy side.}
  BuyOrderCapacity: *capacity
  BuyAccountType: *account
  BuyFirmID: {help: The member firm on the buy side.}
  BuyPartyRole: &role
    type: int
    help: Whose side this is.
    codes: {1: ExecutingFirm | The sender's., 17: Counterparty | The other firm's.}
  BuyMiFIDFlags: {type: int, help: The buy side's regulatory flags., bits: {BuyDEA: 0, BuyLiquidityProvision: 1, BuyAlgorithm: 2}}
  BuyDEA: *dea
  BuyLiquidityProvision: *liquidity
  BuyAlgorithm: *algorithm
  BuyClientID: *client
  BuyInvestmentDecisionMaker: *decider
  BuyExecutingTrader: *trader
  BuyPartyRoleQualifiers:
    type: int
    help: What the buy side's short codes stand for.
    bits: {BuyClientQualifier: 0-1, BuyDecisionMakerQualifier: 2-3, BuyTraderQualifier: 4-5}
  BuyClientQualifier: *client_kind
  BuyDecisionMakerQualifier: *decider_kind
  BuyTraderQualifier: *trader_kind
  SellClOrdID: {id: client, help: "The firm's id for the sell side, if that side is its own."}
  SellOrigClOrdID: {id: client, help: The id that the sell side was entered with.}
  SellOrderQty: {type: qty, help: The quantity of the sell side.}
  SellOrderCapacity: *capacity
  SellAccountType: *account
  SellFirmID: {help: The member firm on the sell side.}
  SellPartyRole: *role
  SellMiFIDFlags: {type: int, help: The sell side's regulatory flags., bits: {SellDEA: 0, SellLiquidityProvision: 1, SellAlgorithm: 2}}
  SellDEA: *dea
  SellLiquidityProvision: *liquidity
  SellAlgorithm: *algorithm
  SellClientID: *client
  SellInvestmentDecisionMaker: *decider
  SellExecutingTrader: *trader
  SellPartyRoleQualifiers:
    type: int
    help: What the sell side's short codes stand for.
    bits: {SellClientQualifier: 0-1, SellDecisionMakerQualifier: 2-3, SellTraderQualifier: 4-5}
  SellClientQualifier: *client_kind
  SellDecisionMakerQualifier: *decider_kind
  SellTraderQualifier: *trader_kind

messages:
  Logon:
    type: A
    sender: firm
    role: logon
    summary: "{Username}"
    help: Opens a session, and may change the password. A wrong password or a locked user gets no answer but a closed line.
    length: 80
    layout:
      - 4 25 Username! text
      - 29 25 Password! text
      - 54 25 NewPassword text
      - 79 1 MessageVersion uint
  LogonReply:
    type: B
    label: Logon reply
    sender: venue
    role: logon
    summary: "{LogonStatus}"
    refusal: {unless: {LogonStatus: Accepted}, reason: [LogonStatus]}
    help: Answers a logon.
    length: 38
    layout:
      - 4 4 LogonStatus int
      - 8 30 PasswordExpiryDayCount text
  Logout:
    type: 5
    sender: both
    role: logout
    summary: "{Text}"
    help: Ends the session. The venue answers with its own, and the firm then closes the line.
    length: 24
    layout:
      - 4 20 Text text
  Heartbeat:
    type: 0
    sender: both
    role: heartbeat
    help: Each side sends one after three quiet seconds. Fifteen seconds of silence end the session.
    length: 4
  MissedMessageRequest:
    type: M
    label: Missed messages
    asks_again: true
    sender: firm
    summary: "partition={ApplID} from={LastMsgSeqNum}"
    help: Asks the recovery channel for what one partition sent while the firm was away.
    length: 9
    layout:
      - 4 1 ApplID! int
      - 5 4 LastMsgSeqNum! int
  MissedMessageRequestAck:
    type: N
    label: Missed messages ack
    sender: venue
    summary: "{AckStatus}"
    refusal: {unless: {AckStatus: Successful}, reason: [AckStatus]}
    help: Comes before the missed messages, or says why there will be none.
    length: 5
    layout:
      - 4 1 AckStatus uint
  MissedMessageReport:
    type: P
    label: Missed messages end
    sender: venue
    summary: "{DownloadStatus}"
    refusal: {when: {DownloadStatus: Unavailable}, reason: [DownloadStatus]}
    help: Comes after the last missed message.
    length: 5
    layout:
      - 4 1 DownloadStatus uint
  Reject:
    type: 3
    sender: venue
    role: session
    summary: "{RejectCode} {Text} {ClOrdID}"
    refusal: {reason: [RejectCode, Text]}
    help: The gateway found a message malformed or too fast, and did not pass it on.
    length: 59
    layout:
      - 4 4 RejectCode int
      - 8 30 Text text
      - 38 1 RefMsgType text
      - 39 20 ClOrdID text
  SystemStatus:
    type: n
    label: System status
    sender: venue
    summary: "partition={ApplID} {ApplStatus}"
    help: Tells that a partition or its recovery has gone down or come back.
    length: 6
    layout:
      - 4 1 ApplID uint
      - 5 1 ApplStatus uint
  NewOrderSingle:
    type: D
    label: New order
    sender: firm
    summary: "{Side} {OrderQty} {OrdType} @{Price} stop={StopPx} {ClOrdID}"
    help: Enters an order. One that trades at once may get its fill with no acknowledgement before it.
    length: 125
    layout:
      - 4 20 ClOrdID! text
      - 24 11 TraderID text
      - 35 10 Account text
      - 45 1 AccountType! uint
      - 46 4 SecurityID! int
      - 50 1 MiFIDFlags uint
      - 51 1 PartyRoleQualifiers uint
      - 52 1 OrdType! uint
      - 53 1 TimeInForce uint
      - 54 4 ExpireTime uint
      - 58 1 Side! uint
      - 59 4 OrderQty! int
      - 63 4 DisplayQty! int
      - 67 8 Price price
      - 75 1 OrderCapacity! uint
      - 76 1 AutoCancel uint
      - 77 1 OrderSubType uint
      - 78 1 PreTradeAnonymity uint
      - 79 8 StopPx price
      - 87 1 PassiveOnlyOrder uint
      - 88 4 ClientID uint
      - 92 4 InvestmentDecisionMaker uint
      - 96 1 GroupID uint
      - 97 4 MinQty int
      - 101 4 ExecutingTrader! uint
      - 105 4 Offset int
      - 109 1 PeggedExecInst uint
      - 110 1 OwnerType uint
      - 111 14 reserved
  OrderCancelReplaceRequest:
    type: G
    label: Amend
    sender: firm
    summary: "{OrderID} {OrderQty} @{Price}"
    help: Changes an order's quantity, prices or offset. It cannot hide or reveal the order.
    length: 116
    layout:
      - 4 20 ClOrdID! text
      - 24 20 OrigClOrdID text
      - 44 12 OrderID text
      - 56 4 SecurityID! int
      - 60 1 GroupID uint
      - 61 1 reserved
      - 62 4 ExpireTime uint
      - 66 4 OrderQty! int
      - 70 4 DisplayQty! int
      - 74 8 Price price
      - 82 10 Account text
      - 92 1 reserved
      - 93 1 Side! int
      - 94 8 StopPx price
      - 102 1 PassiveOnlyOrder int
      - 103 4 Offset int
      - 107 5 reserved
      - 112 4 MinQty int
  OrderCancelRequest:
    type: F
    label: Cancel
    sender: firm
    summary: "{OrderID} {OrigClOrdID} {RFQID}"
    help: Cancels an order, or both sides of a quote. With an RFQID it cancels an RFQ quote.
    length: 73
    layout:
      - 4 20 ClOrdID! text
      - 24 20 OrigClOrdID text
      - 44 12 OrderID text
      - 56 4 SecurityID! int
      - 60 1 reserved
      - 61 1 reserved
      - 62 1 Side! uint
      - 63 10 RFQID text
  OrderMassCancelRequest:
    type: q
    label: Mass cancel
    sender: firm
    summary: "{MassCancelRequestType} {MassCancelScope}"
    help: Cancels many orders, or many quotes.
    length: 46
    layout:
      - 4 20 ClOrdID! text
      - 24 1 MassCancelRequestType! uint
      - 25 4 SecurityID int
      - 29 1 reserved
      - 30 1 GroupID uint
      - 31 4 MarketSegmentID text
      - 35 1 MassCancelScope uint
      - 36 10 reserved
  Quote:
    type: S
    label: New quote
    sender: firm
    summary: "bid={BidSize}@{BidPx} offer={OfferSize}@{OfferPx} {ClOrdID}"
    help: Enters an executable quote, or replaces the last one. Each side that changes gets a report.
    length: 81
    layout:
      - 4 20 ClOrdID! text
      - 24 11 TraderID text
      - 35 1 AccountType! uint
      - 36 4 SecurityID! int
      - 40 8 BidPx! price
      - 48 4 BidSize! int
      - 52 8 OfferPx! price
      - 60 4 OfferSize! int
      - 64 1 OrderCapacity! uint
      - 65 1 AutoCancel uint
      - 66 4 ClientID uint
      - 70 4 InvestmentDecisionMaker uint
      - 74 4 ExecutingTrader! uint
      - 78 1 MiFIDFlags uint
      - 79 1 PartyRoleQualifiers uint
      - 80 1 PeggedExecInst uint
  ExecutionReport:
    type: 8
    label: Report
    sender: venue
    summary: "{ExecType} {Side} {LastQty}@{LastPx} left={LeavesQty} {OrderID}"
    refusal: {when: {ExecType: Rejected}, reason: [OrdRejReason]}
    help: Tells what happened to an order or to one side of a quote. It repeats neither price nor quantity.
    length: 155
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 12 ExecID text
      - 21 20 ClOrdID text
      - 41 12 OrderID text
      - 53 1 ExecType text
      - 54 12 ExecRefID text
      - 66 1 OrdStatus uint
      - 67 4 OrdRejReason int
      - 71 8 LastPx price
      - 79 4 LastQty int
      - 83 4 LeavesQty int
      - 87 1 WaiverFlags uint
      - 88 4 DisplayQty int
      - 92 4 SecurityID int
      - 96 1 ExecRestatementReason uint
      - 97 1 PeggedExecInst uint
      - 98 1 Side int
      - 99 1 OwnerType uint
      - 100 7 reserved
      - 107 11 Counterparty text
      - 118 1 TradeLiquidityIndicator text
      - 119 8 DecimalTVTIC uint
      - 127 8 TransactTime seconds_nanos
      - 135 1 LastMkt uint
      - 136 1 TypeOfTrade uint
      - 137 1 OrderCapacity uint
      - 138 1 reserved
      - 139 12 MDEntryID text
      - 151 4 MinQty int
  OrderCancelReject:
    type: 9
    label: Cancel reject
    sender: venue
    summary: "{OrderID} {CxlRejReason}"
    refusal: {reason: [CxlRejReason]}
    help: Refuses a cancel or an amendment. The recovery channel never repeats it.
    length: 63
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 20 ClOrdID text
      - 29 12 OrderID text
      - 41 4 CxlRejReason int
      - 45 8 TransactTime seconds_nanos
      - 53 10 RFQID text
  OrderMassCancelReport:
    type: r
    label: Mass cancel report
    sender: venue
    summary: "{MassCancelResponse} partition={ApplID}"
    refusal: {when: {MassCancelResponse: Rejected}, reason: [MassCancelRejectReason]}
    help: Each partition concerned sends one before it reports the orders.
    length: 56
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 20 ClOrdID text
      - 29 1 MassCancelResponse uint
      - 30 4 MassCancelRejectReason int
      - 34 4 reserved
      - 38 8 TransactTime seconds_nanos
      - 46 10 reserved
  BusinessMessageReject:
    type: j
    label: Business reject
    sender: venue
    summary: "{RejectCode} {ClOrdID}"
    refusal: {reason: [RejectCode]}
    help: The instrument is unknown or its partition is down.
    length: 63
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 4 RejectCode int
      - 13 20 ClOrdID text
      - 33 12 OrderID text
      - 45 8 TransactTime seconds_nanos
      - 53 10 reserved
  QuoteRequest:
    type: a
    label: RFQ
    sender: both
    summary: "{QuoteRequestType} {Side} {OrderQty} {QuoteReqID} {RFQID}"
    help: Asks for private quotes. The venue passes it to market makers with an RFQID and without the requester's details.
    length: 184
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 10 QuoteReqID! text
      - 19 1 OrderBook uint
      - 20 1 PrivateQuote uint
      - 21 4 SecurityID! int
      - 25 1 Side uint
      - 26 4 OrderQty! int
      - 30 4 ExpireTime uint
      - 34 60 MarketMakers text
      - 94 11 ContraTrader text
      - 105 11 ContraFirm text
      - 116 10 RFQID text
      - 126 4 ClientID uint
      - 130 4 InvestmentDecisionMaker uint
      - 134 4 ExecutingTrader! uint
      - 138 1 MiFIDFlags uint
      - 139 1 PartyRoleQualifiers uint
      - 140 1 QuoteRequestType uint
      - 141 8 Price price
      - 149 1 RFQExecutionDelay uint
      - 150 1 RFQMinQuotes uint
      - 151 1 AccountType! uint
      - 152 1 OrderCapacity! uint
      - 153 1 RFQDiscloseSide uint
      - 154 4 ExpireTimeMilliseconds uint
      - 158 1 AutoRFQExecStrategy uint
      - 159 1 NumOfCompetitors uint
      - 160 1 MarketMakerRank uint
      - 161 23 reserved
  QuoteRequestReject:
    type: b
    label: RFQ reject
    sender: both
    summary: "{RFQID} {QuoteReqID}"
    refusal: {reason: [QuoteRequestRejectReason]}
    help: Declines an RFQ, from a market maker, or refuses one, from the venue.
    length: 114
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 10 QuoteReqID text
      - 19 4 QuoteRequestRejectReason int
      - 23 1 OrderBook uint
      - 24 4 SecurityID! int
      - 28 1 Side uint
      - 29 4 OrderQty int
      - 33 60 MarketMakers text
      - 93 11 ContraTrader text
      - 104 10 RFQID! text
  QuoteStatusReport:
    type: c
    label: Quote status
    sender: venue
    summary: "{QuoteStatus} {QuoteReqID} {RFQID}"
    refusal: {when: {QuoteStatus: Rejected}, reason: [QuoteRejectReason]}
    help: Answers the requester's RFQ, or its response to a quote.
    length: 147
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 20 QuoteMsgID text
      - 29 10 QuoteReqID text
      - 39 1 QuoteStatus uint
      - 40 4 QuoteRejectReason int
      - 44 1 OrderBook uint
      - 45 60 MarketMakers text
      - 105 10 RFQID text
      - 115 4 ExpireTime uint
      - 119 12 BidID text
      - 131 12 OfferID text
      - 143 4 ExpireTimeMilliseconds uint
  RFQQuote:
    type: d
    label: RFQ quote
    sender: both
    summary: "bid={BidSize}@{BidPx} offer={OfferSize}@{OfferPx} {RFQID}"
    help: A market maker's answer to an RFQ, which the venue passes to the requester.
    length: 146
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 20 QuoteMsgID! text
      - 29 10 RFQID! text
      - 39 4 SecurityID! int
      - 43 8 BidPx price
      - 51 4 BidSize int
      - 55 8 OfferPx price
      - 63 4 OfferSize int
      - 67 1 AutoCancel uint
      - 68 11 MarketMaker text
      - 79 11 MarketMakerFirm text
      - 90 12 BidID text
      - 102 12 OfferID text
      - 114 1 OrderCapacity! uint
      - 115 1 AccountType! uint
      - 116 4 ClientID uint
      - 120 4 InvestmentDecisionMaker uint
      - 124 4 ExecutingTrader! uint
      - 128 1 MiFIDFlags uint
      - 129 1 PartyRoleQualifiers uint
      - 130 16 reserved
  QuoteAck:
    type: e
    label: RFQ quote ack
    sender: venue
    summary: "{QuoteAckStatus} {RFQID}"
    refusal: {when: {QuoteAckStatus: Rejected}, reason: [QuoteRejectReason]}
    help: Answers a market maker's RFQ quote, or its cancel.
    length: 69
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 20 QuoteMsgID text
      - 29 10 RFQID text
      - 39 12 BidID text
      - 51 12 OfferID text
      - 63 1 QuoteAckStatus uint
      - 64 4 QuoteRejectReason int
      - 68 1 OrderBook uint
  QuoteResponse:
    type: f
    label: RFQ response
    sender: both
    summary: "{QuoteRespType} {Side} @{Price} {RFQID}"
    help: Hits a quote or ends the RFQ, from the requester. From the venue it tells how an RFQ ended.
    length: 92
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 20 QuoteMsgID! text
      - 29 10 RFQID! text
      - 39 1 QuoteRespType! uint
      - 40 4 SecurityID! int
      - 44 1 Side uint
      - 45 4 OrderQty int
      - 49 8 Price price
      - 57 1 OrderBook uint
      - 58 12 BidID text
      - 70 12 OfferID text
      - 82 1 OrderCapacity uint
      - 83 1 AccountType uint
      - 84 8 reserved
  RFQExecutionReport:
    type: g
    label: RFQ report
    sender: venue
    summary: "{ExecType} {Side} {LastQty}@{LastPx} {RFQID}"
    help: Tells either party of an RFQ's fill, of that fill's cancellation, or of a quote that has gone.
    length: 157
    layout:
      - 4 1 ApplID uint
      - 5 4 ApplSeqNum int
      - 9 12 ExecID text
      - 21 10 RFQID text
      - 31 12 OrderID text
      - 43 1 ExecType text
      - 44 8 DecimalTVTIC uint
      - 52 1 Side uint
      - 53 4 LastQty int
      - 57 8 LastPx price
      - 65 8 TransactTime seconds_nanos
      - 73 8 reserved
      - 81 8 reserved
      - 89 1 OrdStatus uint
      - 90 4 LeavesQty int
      - 94 4 SecurityID int
      - 98 8 reserved
      - 106 8 reserved
      - 114 11 ContraFirm text
      - 125 1 OrderCapacity uint
      - 126 1 AccountType uint
      - 127 1 WaiverFlags uint
      - 128 12 ExecRefID text
      - 140 1 ContraOrderBook uint
      - 141 8 AvgPx price
      - 149 1 LastMkt uint
      - 150 7 reserved
  NewOrderCross:
    type: C
    label: New cross
    sender: firm
    source: provisional
    summary: "{CrossType} {BuyOrderQty}@{Price} {CrossID}"
    help: Enters an agreed trade. LSE withdrew it in January 2024, and this layout is pieced together from other sources.
    length: 151
    layout:
      - 4 20 CrossID! text
      - 24 1 CrossType! uint
      - 25 20 BuyClOrdID text
      - 45 1 BuyOrderCapacity uint
      - 46 1 BuyAccountType uint
      - 47 4 BuyOrderQty int
      - 51 4 reserved
      - 55 11 BuyFirmID text
      - 66 1 BuyPartyRole uint
      - 67 1 BuyMiFIDFlags uint
      - 68 4 BuyClientID uint
      - 72 4 BuyInvestmentDecisionMaker uint
      - 76 4 BuyExecutingTrader uint
      - 80 1 BuyPartyRoleQualifiers uint
      - 81 20 SellClOrdID text
      - 101 1 SellOrderCapacity uint
      - 102 1 SellAccountType uint
      - 103 4 SellOrderQty int
      - 107 4 reserved
      - 111 11 SellFirmID text
      - 122 1 SellPartyRole uint
      - 123 1 SellMiFIDFlags uint
      - 124 4 SellClientID uint
      - 128 4 SellInvestmentDecisionMaker uint
      - 132 4 SellExecutingTrader uint
      - 136 1 SellPartyRoleQualifiers uint
      - 137 4 SecurityID! int
      - 141 8 Price! price
      - 149 1 OrdType! uint
      - 150 1 TimeInForce uint
  CrossOrderCancelRequest:
    type: H
    label: Cancel cross
    sender: firm
    source: third-party
    summary: "{OrigCrossID}"
    help: Withdraws the firm's half of a committed cross. LSE withdrew this message too.
    length: 125
    layout:
      - 4 20 CrossID! text
      - 24 20 OrigCrossID! text
      - 44 1 CrossType! uint
      - 45 20 BuyOrigClOrdID text
      - 65 4 BuyOrderQty int
      - 69 4 reserved
      - 73 20 SellOrigClOrdID text
      - 93 4 SellOrderQty int
      - 97 4 reserved
      - 101 4 SecurityID! int
      - 105 20 ClOrdID text

roles:
  messages:
    Reject: session_reject
    BusinessMessageReject: business_reject
    MissedMessageRequest: lse.missed_request
    MissedMessageRequestAck: lse.missed_ack
    MissedMessageReport: lse.missed_report
    NewOrderSingle: new_order
    OrderCancelReplaceRequest: amend
    OrderCancelRequest: cancel
    OrderMassCancelRequest: mass_cancel
    OrderMassCancelReport: mass_cancel_report
    ExecutionReport: execution_report
    RFQExecutionReport: execution_report
    OrderCancelReject: cancel_reject
    Quote: {role: quote, fields: {ClOrdID: quote_msg_id}}
    RFQQuote: quote
    QuoteAck: quote_status
    QuoteRequest: quote_request
    QuoteRequestReject: quote_request_reject
    QuoteStatusReport: lse.request_status
    QuoteResponse: quote_response
    CrossOrderCancelRequest: cancel_cross
    NewOrderCross:
      role: new_cross
      parts:
        - implies: {side: buy}
          fields: {BuyClOrdID: cl_ord_id, BuyOrderQty: order_qty, BuyPartyRole: lse.party_role,
                   BuyOrderCapacity: order_capacity, BuyAccountType: account_type}
        - implies: {side: sell}
          fields: {SellClOrdID: cl_ord_id, SellOrderQty: order_qty, SellPartyRole: lse.party_role,
                   SellOrderCapacity: order_capacity, SellAccountType: account_type}
  fields:
    {Username: username, Password: password, NewPassword: new_password, Text: text, RefMsgType: ref_msg_type,
     RejectCode: reject_reason, ApplID: appl_id, ApplSeqNum: appl_seq_num, LastMsgSeqNum: begin_seq_no,
     DownloadStatus: lse.download_status, ClOrdID: cl_ord_id, OrigClOrdID: orig_cl_ord_id, OrderID: order_id,
     OrderCapacity: order_capacity, AccountType: account_type,
     Account: account, SecurityID: security_id, Side: side, OrderQty: order_qty, OrdType: ord_type,
     OrderSubType: lse.order_sub_type, Price: price, StopPx: stop_px, TimeInForce: time_in_force, ExpireTime: expire_time,
     MinQty: min_qty, DisplayQty: display_qty, TransactTime: transact_time, CrossID: cross_id, OrigCrossID: orig_cross_id,
     ExecID: exec_id, ExecRefID: exec_ref_id, ExecType: exec_type, OrdStatus: ord_status, LastQty: last_qty,
     LastPx: last_px, LeavesQty: leaves_qty, TradeMatchID: trade_id, ExecRestatementReason: restatement_reason,
     OrdRejReason: ord_rej_reason, CxlRejReason: cxl_rej_reason, MassCancelResponse: mass_cancel_response,
     QuoteMsgID: quote_msg_id, QuoteReqID: quote_req_id, RFQID: rfq_id, BidPx: bid_px, BidSize: bid_size,
     OfferPx: offer_px, OfferSize: offer_size, QuoteAckStatus: quote_status, QuoteRespType: quote_resp_type}
  codes:
    reject_reason: {9990: throttled}
    ord_rej_reason: {9990: throttled}
    cxl_rej_reason: {9990: throttled}
    order_capacity: {1: riskless_principal, 2: principal, 3: agency}
    account_type: {1: client, 3: house}
    side: {1: buy, 2: sell}
    ord_type: {1: market, 2: limit, 3: stop, 4: stop_limit}
    time_in_force: {0: day, 3: ioc, 4: fok, 5: at_the_opening, 6: gtd, 10: at_the_close}
    exec_type: {0: new, 4: canceled, 5: replaced, 8: rejected, 9: suspended, C: expired, D: restated, F: trade, H: trade_cancel}
    ord_status: {0: new, 1: partially_filled, 2: filled, 4: canceled, 6: expired, 8: rejected, 9: suspended}
    mass_cancel_response: {0: rejected}
    quote_status: {1: accepted, 2: rejected}
    quote_resp_type: {1: hit, 3: expired, 7: end, 8: timed_out, 101: lse.executable}
    lse.order_sub_type: {5: pegged, 55: lse.offset}
    lse.party_role: {1: ours}
    lse.download_status: {0: complete, 1: message_limit}
  echoed: {OwnerType: yes}
  may_change:
    random_peak: {order: {lse.order_sub_type: [51]}, fields: [display_qty]}
    restatement: {report: {exec_type: [restated], restatement_reason: [3, 8]}, fields: [order_qty, price, display_qty]}
