# XDP, the public feed. The layouts are those of two other exchanges' editions (Qatar 2.6 and Warsaw 6.8), as the Open
# Markets Initiative transcribed them. They agree with each other; Euronext's own edition was not available.
title: Euronext XDP
source: third-party
encoding:
  byte_order: big
  header: [0 2 MsgSize uint, 2 2 MsgType uint]
  type_field: MsgType
  length_field: MsgSize
  length_excludes: 2
  types:
    price: {kind: uint, scale_field: PriceScaleCode, blank: 4294967294}
    percent: {kind: int, scale_field: VariationScaleCode}
  blocks:
    Origin: [0 4 SymbolIndex uint, 4 4 SourceSeqNum uint, 8 4 SourceTime uint]

fields:
  PacketLength: {type: int, help: "The bytes in the packet, this header included."}
  PacketType: {type: int, help: "What the packet holds. Editions differ, so each message is read by its own type."}
  PacketSeqNum: {type: int, help: The packet's number within its stream. A heartbeat repeats the last one.}
  SendTime: {type: int, help: "Milliseconds since last Sunday, 00:00 UTC."}
  ServiceID: {type: int, help: The stream that the packet belongs to.}
  DeliveryFlag:
    help: How the packet is delivered.
    codes:
      0: Live | Sent for the first time.
      2: Retransmitted | Sent again on request.
      16: LiveCompressed | Sent for the first time, compressed.
      17: Refresh | Part of a snapshot, compressed.
      18: RetransmittedCompressed | Sent again on request, compressed.
  NumberMsgEntries: {type: int, help: How many messages follow.}
  MsgSize: {type: int, help: The bytes in the message after these two.}
  MsgType: {type: int, help: Which kind of message this is.}
  SymbolIndex: {type: int, help: The feed's own number for the instrument.}
  SourceSeqNum: {type: int, help: The trading engine's running number for the message.}
  SourceTime: {type: int, help: "When it happened, in milliseconds since midnight."}
  SourceTimeMicroSecs: {type: int, help: Microseconds to add to SourceTime.}
  SystemID: {type: int, help: The part of the trading engine that sent it.}
  QuoteLinkID: {type: int, help: Links the update to the trade that caused it.}
  AskPrice: {type: price, help: "The offer at this level. 0 removes the level, and market orders have none."}
  AskSize: {type: qty, help: The quantity on offer at this level.}
  BidPrice: {type: price, help: "The bid at this level. 0 removes the level, and market orders have none."}
  BidSize: {type: qty, help: The quantity bid at this level.}
  NumberAskOrders: {type: int, help: How many orders and quotes make up the offer.}
  NumberBidOrders: {type: int, help: How many orders and quotes make up the bid.}
  TypeOfAskPrice:
    help: How the offer is priced.
    codes: &price_types {0: Limit | At a limit., 1: Market | At any price., 2: AtOpening | At the opening price.}
  TypeOfBidPrice: {help: How the bid is priced., codes: *price_types}
  QuoteCondition:
    help: Where the liquidity provider stands at this level.
    codes:
      0: Neither | The provider is not at this level.
      1: Ask | The provider's offer is at this level.
      2: Bid | The provider's bid is at this level.
      3: Both | Both sides of the provider's quote are at this level.
  QuoteNumber: {type: int, help: "The level in the book: 1 is the best, and 0 is the summary of a call."}
  PriceScaleCode: {type: int, help: The number of decimal places in the prices.}
  StartDateHalting: {help: "The day on which the halt began, as YYYYMMDD."}
  StartTimeHalting: {help: "When the halt began, as HHMMSS."}
  ProgOpeningTime: {help: "When the instrument is due to open, as HHMMSS."}
  OrderEntryRejection:
    help: Whether orders are refused.
    codes: {N: Allowed | Orders are taken., Y: Forbidden | Orders are refused.}
  InstrumentState:
    help: The instrument's own state. When it is blank or 0, the instrument follows its group.
    codes: {A: Auction | It collects orders for an opening., C: Closed | It is closed., H: Halted | It cannot trade.}
  InstrumentTradingStatus: {help: Whether the listing is suspended., codes: {S: Suspended | The listing is suspended.}}
  HaltReason:
    help: Why the instrument is halted.
    codes:
      R: NoProvider | The liquidity provider has no quote.
      C: Collars | A trade would have broken the price limits.
      M: Manual | Market control halted it.
  ActionAffectingState:
    help: What has just changed the instrument's state.
    codes:
      O: Opened | It has opened.
      C: TradedAtOpening | It traded at the opening. Opened follows.
      M: HaltedByHand | Market control halted it.
      R: HaltedAtAuction | Its group opened without it.
      P: OpeningDeferred | Its opening was put off.
      D: OpeningCancelled | Its planned opening was called off.
      N: StartOfDay | It was set up for the day.
      Y: OneSideStarts | A one-side period starts.
      Z: OneSideEnds | The one-side period ends.
  InstrumentStateTCS:
    help: Whether trades may be reported off the book.
    codes: {A: Allowed | They may., S: Forbidden | They may not.}
  PeriodSide:
    help: The only side that the provider quotes. It is blank or 0 outside a one-side period.
    codes:
      A: Bid | Only a bid.
      V: Offer | Only an offer.
      1: BidAsDigit | Only a bid, as later editions write it.
      2: OfferAsDigit | Only an offer, as later editions write it.
  IMPrice: {type: price, help: The price at which the instrument would open now.}
  IMVolume: {type: qty, help: The quantity that would trade at that price.}
  Variation: {type: price, help: "How far that is from the reference price, in per cent."}
  VariationScaleCode: {type: int, help: The number of decimal places in Variation.}
  InstrumentGroupCode: {help: "The group, or class, of instruments that open together."}
  InstrumentGroupState: {help: The group's state on the engine before UTP.}
  SessionType:
    help: The part of the day.
    codes: {E: Early | Before the main session., C: Core | The main session., L: Late | After the main session.}
  ClassState:
    help: The group's phase.
    codes:
      EAMO: EarlyMonitoring | The day has not begun.
      COCA: Call | Orders and quotes gather for the opening, and nothing trades.
      COAU: Auction | The opening prices are being set.
      COCO: Continuous | Orders trade as they meet.
      TAL: TradingAtLast | Orders trade at the closing price only.
      COMO: CoreMonitoring | Market control has stepped in.
      LAMO: LateMonitoring | Trading is over for the day.
      HALT: Halted | The whole group is halted.
      CLSD: Closed | The group is closed.

messages:
  Packet:
    type: packet
    sender: venue
    role: framing
    summary: "#{PacketSeqNum} {DeliveryFlag} messages={NumberMsgEntries}"
    help: Heads each packet and numbers it. With no message after it, it is a heartbeat.
    length: 16
    layout:
      - 0 2 PacketLength uint
      - 2 2 PacketType uint
      - 4 4 PacketSeqNum uint
      - 8 4 SendTime uint
      - 12 2 ServiceID uint
      - 14 1 DeliveryFlag uint
      - 15 1 NumberMsgEntries uint
  Quotes:
    type: 140
    sender: venue
    summary: "#{SymbolIndex} level {QuoteNumber} bid={BidSize}@{BidPrice} offer={AskSize}@{AskPrice} provider={QuoteCondition}"
    help: One level of an instrument's book has changed. It shows whether the provider is at that level.
    length: 52
    layout:
      - 4 12 @Origin
      - 16 4 QuoteLinkID uint
      - 20 4 AskPrice price
      - 24 4 AskSize uint
      - 28 4 BidPrice price
      - 32 4 BidSize uint
      - 36 4 SystemID uint
      - 40 2 NumberAskOrders uint
      - 42 2 NumberBidOrders uint
      - 44 2 SourceTimeMicroSecs uint
      - 46 1 TypeOfAskPrice uint
      - 47 1 TypeOfBidPrice uint
      - 48 1 QuoteCondition text
      - 49 1 QuoteNumber uint
      - 50 1 PriceScaleCode uint
      - 51 1 reserved
  InstrumentStateChange:
    type: 505
    label: State change
    sender: venue
    summary: "#{SymbolIndex} {ActionAffectingState} {PeriodSide} {InstrumentState} {HaltReason}"
    help: An instrument has halted or opened, or a one-side period has started or ended.
    length: 52
    layout:
      - 4 12 @Origin
      - 16 4 SystemID uint
      - 20 2 SourceTimeMicroSecs uint
      - 22 2 reserved
      - 24 8 StartDateHalting text
      - 32 6 StartTimeHalting text
      - 38 6 ProgOpeningTime text
      - 44 1 OrderEntryRejection text
      - 45 1 InstrumentState text
      - 46 1 InstrumentTradingStatus text
      - 47 1 HaltReason text
      - 48 1 ActionAffectingState text
      - 49 1 InstrumentStateTCS text
      - 50 1 PeriodSide text
      - 51 1 reserved
  ClassStateChange:
    type: 516
    label: Group phase
    sender: venue
    summary: "{InstrumentGroupCode} {ClassState}"
    help: A group of instruments has moved to another phase.
    length: 28
    layout:
      - 4 4 SourceSeqNum uint
      - 8 4 SourceTime uint
      - 12 4 SystemID uint
      - 16 2 SourceTimeMicroSecs uint
      - 18 3 InstrumentGroupCode text
      - 21 1 InstrumentGroupState text
      - 22 1 SessionType text
      - 23 1 reserved
      - 24 4 ClassState text
  IndicativeMatchingPrice:
    type: 530
    label: Indicative
    sender: venue
    summary: "#{SymbolIndex} would open {IMVolume}@{IMPrice}"
    help: The price and quantity at which an instrument that is in a call or halted would open now.
    length: 36
    layout:
      - 4 12 @Origin
      - 16 4 IMPrice price
      - 20 4 Variation percent
      - 24 4 SystemID uint
      - 28 2 SourceTimeMicroSecs uint
      - 30 1 PriceScaleCode uint
      - 31 1 VariationScaleCode uint
      - 32 4 IMVolume uint

roles:
  messages: {Quotes: top_of_book, InstrumentStateChange: security_status, ClassStateChange: session_status}
  fields:
    {SymbolIndex: security_id, SourceSeqNum: appl_seq_num, BidPrice: bid_px, BidSize: bid_size, AskPrice: offer_px,
     AskSize: offer_size, InstrumentState: trading_status, HaltReason: euronext.halt_reason}
  codes:
    trading_status: {A: euronext.call, C: not_tradable, H: halted}
    euronext.halt_reason: {R: no_provider}
