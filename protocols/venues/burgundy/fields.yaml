# EMAPI numbers its fields message by message, so the numbers stand in emapi.yaml.
fields:
  # The frame header
  clientTxRef: {type: int, id: request, help: "The firm's number for a request, returned with everything that answers it."}
  msgType:
    help: How the message comes to be sent.
    codes:
      R: Request | A request, or the reply to one.
      B: Live | An event, published as it happens.
      S: Snapshot | Part of the present state, sent because it was asked for.
      H: Replayed | An earlier event, sent again because it was asked for.

  # Requests and replies
  possDup:
    help: Whether the request may have been sent before.
    codes: &boolean {T: "True | It is so.", F: "False | It is not so."}
  code:
    type: int
    help: The outcome of a request. No source gives Burgundy's values.
    codes:
      3001: Ok | The request was carried out.
      3002: NotLoggedOn | A logon must come first.
      3003: BadCredentials | The member, user or password is wrong, or the user may not log on.
      3004: BadRequest | The message cannot be read, or a value in it is missing or not allowed.
      3005: NotFound | No such order book, order, report, member or subscription exists.
      3006: WrongState | The order book does not allow this in its present state.
  responseText: {help: The outcome in words. EMAPI calls this field message.}
  subCode: {help: Further codes that narrow the outcome down.}
  requestId: {help: The venue's own name for the request.}
  reply: {help: Free text that comes with the reply.}
  messageReference: {help: A reference that the venue attaches to the reply.}

  # Session
  member: {help: The trading member that the user belongs to.}
  user: {help: The user id that the venue allocated.}
  password: {secret: true, help: The user's password.}
  oldPassword: {secret: true, help: "The password that holds now. Left empty, it is filled in."}
  newPassword: {secret: true, help: The password to change to.}
  ticket: {type: int, help: "A ticket from a step before the logon, which Burgundy's guide does not use."}
  possDupSessId: {type: int, help: Sessions that share this number may resend each other's unanswered requests.}
  majorVersion: {type: int, help: The first part of the client's EMAPI version.}
  minorVersion: {type: int, help: The second part of the client's EMAPI version.}
  microVersion: {type: int, help: The third part of the client's EMAPI version.}
  logonAccepted: {help: Whether the session is open., codes: *boolean}
  loginStatus: {type: int, help: The state of the user's account. No source gives its values.}
  isTestSystem: {help: Whether this is a test environment., codes: *boolean}
  systemName: {help: The name of the system that answered.}
  partitionHbtInterval: {type: int, help: The time between the matching engine's own heartbeats.}
  clientHbtInterval: {type: int, help: The seconds between the firm's heartbeats.}
  maxLostHeartbeats: {type: int, help: How many heartbeats may be missed before the venue logs the user off.}
  userData: {help: Any text. The reply returns it.}
  memberId: {help: A trading member.}
  userId: {help: One of a member's users.}
  fullName: {help: The member's name.}
  members: {help: One entry for each member.}
  users: {help: One entry for each user.}

  # Subscriptions
  flow:
    type: int
    help: A stream of events of one kind.
    codes:
      4: PublicOrders | Visible orders, quotes and auction figures, by order book.
      5: PublicTrades | Trades, by order book.
      11: ReferenceData | Order books and members.
      18: SystemEvents | Messages from Market Operations.
      19: PrivateEvents | The member's own orders, quotes and trades.
      20: SystemStatus | Changes of state and trade halts, for every order book.
      22: MarketByLevel | The best five price levels, by order book.
  requestType:
    type: int
    help: What is wanted of the flow.
    codes:
      1: Snapshot | The present state, and nothing after it.
      2: Live | Events from now on.
      3: SnapshotAndLive | The present state, then events from there on.
  orderbookFilter: {help: "The one order book that is wanted. Left out, all of them."}
  handle: {type: int, id: subscription, help: The venue's number for a subscription. It ends with the connection.}
  eventCount: {type: int, help: How many messages stood between the start and this end.}
  pollSequenceNumber: {type: int, help: The number of the last event that the snapshot takes into account.}
  afterSequenceNumber: {type: int, help: "The last event that the firm has. Left out, the replay starts with the day."}
  subscriptionGroup: {type: int, help: "The series in which the event is numbered: one for each flow and order book or member."}
  sequenceNumber: {type: int, help: The event's place in its series. A jump means that events were missed.}
  timeOfEvent: {help: "When the event happened, by the venue's clock."}
  sequenceIndicator: {help: A flag of the event header whose meaning no source gives., codes: *boolean}

  # Orders
  orderBook: {help: The order book of one instrument.}
  orderId: {id: order, help: The venue's id for the order.}
  privateOrderId: {id: client, help: The firm's own id for the order.}
  publicOrderId: {id: public, help: The id under which the market sees the order.}
  side:
    type: int
    help: Which side of the book.
    codes: {1: Buy | A bid., 2: Sell | An offer.}
  price: {type: price, help: "The limit, a pegged order's present price, or the price of a trade."}
  quantity: {type: qty, help: "The number of shares. In public data, only those on show."}
  leavesQuantity: {type: qty, help: The part of the order that can still trade.}
  minimumQuantity: {type: qty, help: The least that the order will trade at once.}
  openQuantity: {type: qty, help: The part of an iceberg order that is on show at a time.}
  isDark: {help: Whether the order is hidden from the market., codes: *boolean}
  validity:
    type: int
    help: When the order may trade, and when it ends.
    codes:
      1: Session | Until the order book closes today. This is the default.
      2: OpeningCall | In the opening call only.
      3: ClosingCall | In the closing call only. It is parked until then.
      4: FillAndKill | What can trade at once does, and the rest is cancelled.
      5: FillOrKill | All of it trades at once, or none.
      6: GoodTillDate | Until the close on validTillDate.
      7: GoodTillCancel | Until it is cancelled.
  validTillDate: {type: date, help: "The last day of a good-till-date order, as YYYYMMDD."}
  pegType:
    type: int
    help: The visible price that the order follows.
    codes:
      1: BestBid | The highest visible bid.
      2: BestOffer | The lowest visible offer.
      3: Midpoint | Halfway between those two. The order must be dark.
  pegOffset: {type: int, help: Ticks added to the price that is followed. It may be negative.}
  pegCap: {type: price, help: "The highest price that a pegged buy follows to, or the lowest for a sell."}
  change:
    type: int
    help: What happened to the order or quote.
    codes:
      1: Inserted | It entered the book.
      2: Updated | Its owner changed it.
      3: Cancelled | Its owner or Market Operations took it out.
      4: Traded | Some or all of it traded.
      5: Repriced | The price that it is pegged to moved.
      6: Expired | Its validity ran out.
      7: Activated | The call or the price that it was waiting for has come.
      8: Restated | Nothing changed. It is sent as it stands, in a snapshot or when a call ends.
      9: Parked | It left the book to wait.
  orderStatus:
    type: int
    help: Where the order stands now.
    codes:
      1: Active | It is in the book.
      2: Parked | It waits for its call, or for a price to peg to.
      3: Filled | All of it has traded.
      4: Cancelled | It was taken out.
      5: Expired | Its validity ran out.
  orderCount: {type: int, help: How many orders the request affected.}

  # Trades and quotes
  tradeId: {help: "The venue's id for the trade, the same for both sides."}
  tradeType:
    type: int
    help: How the trade came about.
    codes:
      1: Continuous | An order met another in the book.
      2: Auction | A call ended.
      3: Reported | It was agreed outside the book, and reported.
  tradeReportId: {id: report, help: The venue's id for the trade report.}
  privateReportId: {id: client, help: The firm's own id for the trade report.}
  counterparty: {help: The member whose report must match this one.}
  privateQuoteId: {id: client, help: The firm's own id for the quote request.}
  publicQuoteId: {help: The id under which the market sees one market maker's prices in a book.}
  quotes: {help: One entry for each price. An entry with only an order book takes all prices out of it.}
  levels: {help: "One entry for each price: bids first, the best first. None means that no price is left."}

  # The market
  imbalance: {type: qty, help: "Bids less offers that would be left at the auction price, or in all while nothing crosses."}
  calculatedAuctionPrice: {type: price, help: The price at which the call would end now. 0 while nothing crosses.}
  matchedQuantity: {type: qty, help: The quantity that would trade if the call ended now.}
  newsText: {help: What Market Operations have to say.}
  isHalted: {help: Whether trading in the order book is stopped., codes: *boolean}
  state:
    type: int
    help: The part of the day that an order book is in.
    codes:
      1: PreTrading | Orders, quotes and reports are taken, but nothing matches.
      2: OpeningCall | Orders gather for the opening auction.
      3: ContinuousTrading | Orders match as they arrive.
      4: ClosingCall | Orders gather for the closing auction.
      5: Termination | The closing auction has traded. Orders may be changed, but none entered.
      6: PostTrading | Orders may only be cancelled.
      7: Closed | The day is over, and its orders have expired.
      8: Halted | Market Operations have stopped trading.
      9: ReopeningCall | Orders gather for the auction that follows a halt.

  # Reference data
  key: {help: The name under which this piece of reference data is kept.}
  cacheId: {help: The store that it is kept in.}
  action: {type: int, help: "Whether it was added, changed or removed. No source gives the values."}
  stateSequenceNumber: {type: int, help: The version of the reference data.}
  uniqueObjectId: {help: An id that no other piece of reference data has.}
  timeStamp: {help: When it last changed.}
  isDeleted: {help: Whether it has been withdrawn., codes: *boolean}
  tickSize: {type: price, help: The step between one allowed price and the next.}
