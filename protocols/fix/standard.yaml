# Standard FIX fields and session messages. A venue's dictionary includes this and adds its own.
header: [MsgSeqNum, SenderCompID, SenderSubID, TargetCompID, TargetSubID, OnBehalfOfCompID, DeliverToCompID,
         ApplVerID, PossDupFlag, PossResend, SendingTime, OrigSendingTime]

fields:
  BeginString: {tag: 8, help: The FIX version. It opens every message.}
  BodyLength: {tag: 9, type: int, help: The number of bytes between this field and the checksum.}
  MsgType: {tag: 35, help: Which kind of message this is.}
  CheckSum: {tag: 10, help: "The sum of the bytes before it, modulo 256."}
  MsgSeqNum: {tag: 34, type: int, help: The sender's running count of messages. A jump means some were lost.}
  SenderCompID: {tag: 49, help: Who sent the message.}
  SenderSubID: {tag: 50, help: The trader or desk within the sender.}
  TargetCompID: {tag: 56, help: Who the message is for.}
  TargetSubID: {tag: 57, help: The trader or desk within the receiver.}
  OnBehalfOfCompID: {tag: 115, help: The party for which the sender is acting.}
  DeliverToCompID: {tag: 128, help: The party to which the receiver should pass the message.}
  ApplVerID: {tag: 1128, help: The FIX version of this message's body., codes: {9: FIX50SP2 | FIX 5.0 service pack 2.}}
  PossDupFlag:
    tag: 43
    help: Whether this repeats an earlier message under the same sequence number.
    codes: {Y: Yes | A repeat sent to fill a gap., N: No | Sent for the first time.}
  PossResend:
    tag: 97
    help: Whether the content may have been sent before under another sequence number.
    codes: {Y: Yes | Check the ids before counting it., N: No | Sent for the first time.}
  SendingTime: {tag: 52, type: time, help: "When the message left the sender, in UTC."}
  OrigSendingTime: {tag: 122, type: time, help: When a repeated message was first sent.}

  EncryptMethod: {tag: 98, help: Encryption within FIX itself., codes: {0: None | Any encryption is left to the transport.}}
  HeartBtInt: {tag: 108, type: int, help: The seconds of silence after which a side sends a heartbeat.}
  ResetSeqNumFlag:
    tag: 141
    help: Whether both sides start counting from 1 again.
    codes: {Y: Yes | Both counts restart and missed messages are given up., N: No | The counts carry on.}
  NextExpectedMsgSeqNum: {tag: 789, type: int, help: "In a logon, the number that the sender expects next. The other side resends from there."}
  Username: {tag: 553, help: The user who is logging on.}
  Password: {tag: 554, secret: true, help: The user's current password.}
  NewPassword: {tag: 925, secret: true, help: The password to use from the next logon.}
  DefaultApplVerID:
    tag: 1137
    help: The FIX version of the business messages in this session.
    codes: {9: FIX50SP2 | FIX 5.0 service pack 2.}
  TestReqID: {tag: 112, id: test, help: A token that the answering heartbeat must repeat.}
  BeginSeqNo: {tag: 7, type: int, help: The first message to send again.}
  EndSeqNo: {tag: 16, type: int, help: The last message to send again; 0 means all that follow.}
  NewSeqNo: {tag: 36, type: int, help: The sequence number that the sender will use next.}
  GapFillFlag:
    tag: 123
    help: Whether the reset stands in for messages that are not worth repeating.
    codes: {Y: Yes | It fills a gap during a resend., N: No | It moves the count whatever came before.}
  RefSeqNum: {tag: 45, type: int, help: The sequence number of the refused message.}
  RefTagID: {tag: 371, type: int, help: The tag that was at fault.}
  RefMsgType: {tag: 372, help: The type of the refused message.}
  SessionRejectReason:
    tag: 373
    help: Why the session layer refused a message.
    codes:
      0: InvalidTag | The tag number is not valid.
      1: RequiredTagMissing | A field that the message must carry is absent.
      2: TagNotDefined | The field does not belong in this type of message.
      3: UndefinedTag | The dictionary has no such tag.
      4: NoValue | A tag was sent with nothing after the equals sign.
      5: ValueOutOfRange | The value is not one that the field allows.
      6: BadFormat | The value is not written as the field's type needs.
      7: DecryptionProblem | The message could not be decrypted.
      8: SignatureProblem | The signature is wrong.
      9: CompIDProblem | The sender or target is not this session's.
      10: SendingTimeAccuracy | SendingTime is too far from the receiver's clock, or before OrigSendingTime.
      11: InvalidMsgType | The message type is not known.
      12: XMLValidationError | The XML in the message is not valid.
      13: RepeatedTag | A tag appears more than once.
      14: TagOutOfOrder | A header or trailer field stands in the wrong part of the message.
      15: GroupOutOfOrder | A group's fields are not in the dictionary's order.
      16: GroupCount | A group's count is not the number of its entries.
      17: SeparatorInValue | A field that is not a data field holds the separator.
      18: UnsupportedVersion | The application version is not one that the session takes.
      99: Other | The text gives the reason.
  BusinessRejectRefID: {tag: 379, id: client, help: The id in the refused message.}
  BusinessRejectReason:
    tag: 380
    help: Why a well-formed message could not be handled.
    codes:
      0: Other | The text gives the reason.
      1: UnknownID | The id names nothing that the venue knows.
      2: UnknownSecurity | The instrument is not listed.
      3: UnsupportedMessageType | This gateway does not take that message.
      4: ApplicationNotAvailable | The matching system is down.
      5: FieldMissing | A field that this request needs is absent.
  Text: {tag: 58, help: "Free text, often the reason for a refusal."}

  Account: {tag: 1, help: The account that the order is booked to.}
  AvgPx: {tag: 6, type: price, help: The average price of the fills so far.}
  ClOrdID: {tag: 11, id: client, help: The firm's id for this request. Each amendment and cancel gets a new one.}
  OrigClOrdID: {tag: 41, id: client, help: The firm's previous id for the order being changed.}
  OrderID: {tag: 37, id: order, help: The venue's id for the order. This is the one to read to the staff.}
  CumQty: {tag: 14, type: qty, help: The quantity filled so far.}
  ExecID: {tag: 17, help: The venue's id for this report. A repeat carries the same one.}
  ExecRefID: {tag: 19, help: The ExecID of the fill that is being cancelled or corrected.}
  SecurityID: {tag: 48, help: The instrument.}
  SecurityIDSource:
    tag: 22
    help: Whose code names the instrument.
    codes: {4: ISIN | The international securities number., 8: Exchange | The venue's own instrument id.}
  Symbol: {tag: 55, help: The instrument.}
  LastPx: {tag: 31, type: price, help: The price of this fill.}
  LastQty: {tag: 32, type: qty, help: The quantity of this fill.}
  LeavesQty: {tag: 151, type: qty, help: The quantity still open.}
  OrderQty: {tag: 38, type: qty, help: "The order's whole quantity, including what has filled."}
  MinQty: {tag: 110, type: qty, help: The smallest fill that the order accepts.}
  Price: {tag: 44, type: price, help: "The limit: the worst price that the order accepts."}
  StopPx: {tag: 99, type: price, help: The traded price that sets a stop order off.}
  TransactTime: {tag: 60, type: time, help: "When the business event happened, in UTC."}
  ExpireTime: {tag: 126, type: time_s, help: When the order or request lapses.}
  ExpireDate: {tag: 432, type: date, help: The last day on which the order is live.}
  TradeMatchID: {tag: 880, help: The venue's id for the trade. Both sides get the same one.}
  Side:
    tag: 54
    help: Whether the order buys or sells.
    codes: {1: Buy | It bids., 2: Sell | It offers.}
  OrdType:
    tag: 40
    help: How the order is priced.
    codes:
      1: Market | It takes whatever price is on offer.
      2: Limit | It trades at its price or better.
      3: Stop | It waits for a trade at its stop price and then becomes a market order.
      4: StopLimit | It waits for a trade at its stop price and then becomes a limit order.
      P: Pegged | Its price follows the market.
  TimeInForce:
    tag: 59
    help: How long the order stays live.
    codes:
      0: Day | Until the close.
      1: GTC | Until it is cancelled.
      2: AtTheOpening | For the opening auction only.
      3: IOC | It fills what it can at once and the rest lapses.
      4: FOK | It fills whole at once or not at all.
      6: GTD | Until a given date or time.
      7: AtTheClose | For the closing auction only.
  ExecType:
    tag: 150
    help: What this report tells of.
    codes:
      0: New | The order was accepted.
      4: Canceled | The order was cancelled by the firm or by the venue.
      5: Replaced | The amendment was made.
      8: Rejected | The order was refused and never reached the book.
      9: Suspended | The order is accepted but parked off the book for now.
      A: PendingNew | The order has arrived and is not yet accepted.
      C: Expired | The order lapsed by its own terms or by a rule of the venue.
      D: Restated | The venue changed the order unasked.
      F: Trade | Some or all of the order traded.
      G: TradeCorrect | An earlier fill was corrected.
      H: TradeCancel | An earlier fill was cancelled.
      I: OrderStatus | Nothing changed; this answers a request for status.
  OrdStatus:
    tag: 39
    help: Where the order stands after this report.
    codes:
      0: New | Live with nothing filled.
      1: PartiallyFilled | Live with some filled.
      2: Filled | Done with everything filled.
      4: Canceled | Done because it was cancelled.
      8: Rejected | Refused.
      9: Suspended | Parked off the book.
      A: PendingNew | Received and not yet accepted.
      C: Expired | Done because it lapsed.
  OrdRejReason: {tag: 103, help: The venue's code for why the order was refused or expired.}
  CxlRejReason:
    tag: 102
    help: The venue's code for why the cancel or amendment was refused.
    codes: {0: TooLate | The order is already done., 1: UnknownOrder | No live order has that id., 99: Other | The text gives the reason.}
  CxlRejResponseTo:
    tag: 434
    help: Which request was refused.
    codes: {1: OrderCancelRequest | A cancel., 2: OrderCancelReplaceRequest | An amendment.}
    aliases: {Cancel: 1, Amend: 2}
  MassCancelRequestType:
    tag: 530
    help: Which orders to cancel.
    codes: {1: Instrument | Those in one instrument., 7: All | Every one.}
  MassCancelResponse:
    tag: 531
    help: What the venue did with the mass cancel.
    codes: {0: Rejected | Nothing was cancelled., 1: Instrument | One instrument's orders go., 7: All | Every order goes.}
  MassCancelRejectReason: {tag: 532, help: Why the mass cancel was refused.}
  MassActionReportID: {tag: 1369, help: The venue's id for this report.}
  QuoteID: {tag: 117, help: The id of the quote.}
  QuoteReqID: {tag: 131, id: request, help: The firm's id for its request for quote.}
  BidPx: {tag: 132, type: price, help: The price at which the quote buys.}
  OfferPx: {tag: 133, type: price, help: The price at which the quote sells.}
  BidSize: {tag: 134, type: qty, help: The quantity that the quote buys.}
  OfferSize: {tag: 135, type: qty, help: The quantity that the quote sells.}
  QuoteRejectReason: {tag: 300, help: The venue's code for why the quote was refused.}
  ApplID: {tag: 1180, help: The partition or stream that numbered this message.}
  ApplSeqNum: {tag: 1181, type: int, help: The message's number within its partition or stream.}
  OrderOrigination:
    tag: 1724
    help: Where the order came from.
    codes: {5: DEA | A client sent it through direct electronic access.}
  NoOrderAttributes: {tag: 2593, group: [OrderAttributeType!, OrderAttributeValue!], help: Regulatory flags on the order.}
  OrderAttributeType:
    tag: 2594
    help: Which flag this is.
    codes:
      2: LiquidityProvision | The order is part of a market-making activity.
      4: Algorithm | An algorithm made the order.
  OrderAttributeValue: {tag: 2595, help: Whether the flag is set., codes: {Y: Yes | It is set., N: No | It is not set.}}
  NoPartyIDs:
    tag: 453
    group: [PartyID!, PartyIDSource!, PartyRole!, PartyRoleQualifier]
    help: The firms and people behind the message, each with a role.
  PartyID: {tag: 448, help: The party's code.}
  PartyIDSource:
    tag: 447
    help: What sort of code names the party.
    codes: {D: Proprietary | One that the venue issued., P: ShortCode | A number that stands for a person or firm in MiFID II records.}
  PartyRole:
    tag: 452
    help: What the party does here.
    codes:
      1: ExecutingFirm | The member firm.
      3: Client | Whom the order is for.
      7: EnteringFirm | The firm that sent the message.
      12: ExecutingTrader | The person or algorithm that works the order.
      17: Counterparty | The other side of the trade.
      122: InvestmentDecisionMaker | The person or algorithm that decided to trade.
  PartyRoleQualifier:
    tag: 2376
    help: What a short code stands for.
    codes: {22: Algorithm | An algorithm., 23: Firm | A legal entity., 24: Person | A natural person.}

messages:
  Logon:
    type: A
    sender: both
    role: logon
    summary: "{SenderCompID} heartbeat={HeartBtInt}s reset={ResetSeqNumFlag}"
    help: Opens the session. The venue answers with a logon of its own, or refuses.
    fields: [EncryptMethod!, HeartBtInt!, ResetSeqNumFlag, NextExpectedMsgSeqNum, Username, Password, NewPassword,
             DefaultApplVerID]
  Logout:
    type: 5
    sender: both
    role: logout
    summary: "{Text}"
    help: Ends the session, or refuses a logon. The other side answers with its own before the line closes.
    fields: [Text]
  Heartbeat:
    type: 0
    sender: both
    role: heartbeat
    summary: "{TestReqID}"
    help: Shows that a quiet line is alive, or answers a test request.
    fields: [TestReqID]
  TestRequest:
    type: 1
    label: Test request
    sender: both
    role: test_request
    summary: "{TestReqID}"
    help: Demands a heartbeat. With no answer, the sender takes the line for dead.
    fields: [TestReqID!]
  ResendRequest:
    type: 2
    label: Resend request
    asks_again: true
    sender: both
    role: session
    summary: "from {BeginSeqNo} to {EndSeqNo}"
    help: Asks for messages again after a gap in the sequence numbers.
    fields: [BeginSeqNo!, EndSeqNo!]
  Reject:
    type: 3
    sender: both
    role: session
    summary: "#{RefSeqNum} {SessionRejectReason} tag={RefTagID} {Text}"
    refusal: {reason: [SessionRejectReason, RefTagID, Text]}
    help: The session layer refused a message that breaks the protocol. The business side never saw it.
    fields: [RefSeqNum!, RefTagID, RefMsgType, SessionRejectReason, Text]
  SequenceReset:
    type: 4
    label: Sequence reset
    sender: both
    role: session
    summary: "next={NewSeqNo} gap-fill={GapFillFlag}"
    help: Moves the sender's sequence number forward, often to skip session messages during a resend.
    fields: [GapFillFlag, NewSeqNo!]
  BusinessMessageReject:
    type: j
    label: Business reject
    sender: venue
    summary: "{BusinessRejectReason} {Text}"
    refusal: {reason: [BusinessRejectReason, Text]}
    help: The message was valid FIX, but the venue could not act on it.
    fields: [BusinessRejectRefID, RefSeqNum, RefMsgType!, RefTagID, BusinessRejectReason!, Text]
