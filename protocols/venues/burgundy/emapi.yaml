# Message names, flow numbers and request types are the certification guide's. Ids and field numbers marked
# third-party come from code written for another EMAPI installation. The rest is our choice, the frame
# header included: correct it from the venue's specification with an override file.
title: Burgundy EMAPI
source: provisional
include: [fields.yaml]

encoding:
  byte_order: big
  pad: space
  header:
    - 0 4 magicSign text
    - 4 2 headerVersion bytes
    - 6 6 msgSize text
    - 12 4 clientTxRef uint
    - 16 1 msgType text
    - 17 1 contentType text
    - 18 1 compressed text
    - 19 1 spare text
  constants: {magicSign: XMMA, headerVersion: "3100", msgType: R, contentType: W}
  start_field: magicSign
  length_field: msgSize
  reference_field: clientTxRef
  type_field: msgType
  max_length: 999999
  price_places: 6
  quantity_places: 6
  integer_arrays: [subCode]
  blocks:
    Response: [1 code, 2 responseText, 3 subCode, 4 requestId, 5 reply]
    Event: [1 subscriptionGroup, 2 sequenceNumber, 3 timeOfEvent, 4 sequenceIndicator]
    Reference: [1 key, 2 cacheId, 3 action, 4 stateSequenceNumber, 5 uniqueObjectId, 6 timeStamp, 7 isDeleted]
    members: [1 memberId, 2 fullName]
    users: [1 memberId, 2 userId]
    quotes: [1 orderBook!, 2 side, 3 price, 4 quantity]
    levels: [1 side, 2 price, 3 quantity]

header: [clientTxRef, msgType]

messages:
  # Session
  TaxLoginReq:
    type: 63
    label: Logon
    help: Opens the session for one user of a member. Other EMAPI documents call it TaxLogonReq.
    sender: firm
    role: logon
    source: third-party
    summary: "{member} {user}"
    layout: [1 possDup, 2 member!, 3 user!, 4 password!, 5 ticket, 6 possDupSessId, 7 majorVersion,
             8 minorVersion, 9 microVersion]
  TaxLoginRsp:
    type: 64
    label: Logon reply
    help: Accepts or refuses the logon, and sets the heartbeat interval.
    sender: venue
    role: logon
    source: third-party
    summary: "accepted={logonAccepted} {systemName} {responseText}"
    refusal: {unless: {logonAccepted: T}, reason: [responseText, code]}
    layout: ["@Response", 6 logonAccepted, 7 loginStatus, 8 isTestSystem, 9 systemName,
             10 partitionHbtInterval, 11 clientHbtInterval, 12 maxLostHeartbeats, 14 messageReference]
  TaxLogoutReq:
    type: 65
    label: Logout
    help: Ends the session. A SimpleRsp answers it.
    sender: firm
    role: logout
    layout: [1 possDup]
  TaxHeartbeatReq:
    type: 75
    label: Heartbeat
    help: Keeps the session alive. It is due at every interval, whatever else is sent.
    sender: firm
    role: heartbeat
    summary: "{userData}"
    layout: [1 possDup, 2 userData]
  TaxHeartbeatRsp:
    type: 76
    label: Heartbeat reply
    help: Returns a heartbeat's text.
    sender: venue
    role: heartbeat
    summary: "{userData}"
    layout: ["@Response", 6 userData]
  TaxSessionStatus:
    type: 77
    label: Logged off
    help: The venue ends the session, and says why.
    sender: venue
    role: logout
    summary: "{responseText}"
    layout: [1 responseText]
  SimpleRsp:
    type: 231
    label: Reply
    help: Answers a request that has no reply of its own.
    sender: venue
    source: third-party
    summary: "{code} {responseText}"
    refusal: &unless_ok {unless: {code: Ok}, reason: [responseText, code]}
    layout: ["@Response", 6 messageReference]
  ResponseMessage:
    type: 230
    label: Refusal
    help: Stands in for the usual reply when a request cannot be carried out.
    sender: venue
    source: third-party
    summary: "{code} {responseText}"
    refusal: *unless_ok
    layout: [1 code, 2 responseText, 3 subCode, 4 requestId, 5 messageReference]
  ChangePasswordReq:
    type: 126
    label: Change password
    help: Replaces the user's password from the next logon on.
    sender: firm
    summary: "{memberId} {userId}"
    layout: [1 possDup, 2 memberId!, 3 userId!, 4 oldPassword!, 5 newPassword!]
  QueryOwnMemberReq:
    type: 1001
    label: Query own member
    help: Asks for the member that the user belongs to.
    sender: firm
    layout: [1 possDup]
  QueryOwnMemberRsp:
    type: 1002
    label: Own member
    help: Describes the member that the user belongs to.
    sender: venue
    summary: "{memberId} {fullName}"
    refusal: *unless_ok
    layout: ["@Response", 6 memberId, 7 fullName]
  QueryUsersReq:
    type: 1003
    label: Query users
    help: Asks for the users of the firm's own member.
    sender: firm
    layout: [1 possDup]
  QueryUsersRsp:
    type: 1004
    label: Users
    help: Lists the member's users.
    sender: venue
    summary: "{users} listed"
    refusal: *unless_ok
    layout: ["@Response", 6 users]
  QueryMemberReq:
    type: 1005
    label: Query members
    help: Asks for one member, or with no memberId for all of them.
    sender: firm
    summary: "{memberId}"
    layout: [1 possDup, 2 memberId]
  QueryMemberRsp:
    type: 1006
    label: Members
    help: Lists the members that were asked for.
    sender: venue
    summary: "{members} listed"
    refusal: *unless_ok
    layout: ["@Response", 6 members]

  # Subscriptions
  TaxSnapshotSubscribeReq:
    type: 69
    label: Subscribe
    help: Asks for a flow's present state, its live events, or both.
    sender: firm
    summary: "{flow} {orderbookFilter} {requestType}"
    layout: [1 possDup, 2 flow!, 3 requestType!, 4 orderbookFilter]
  TaxSnapshotSubscribeRsp:
    type: 70
    label: Subscribed
    help: Accepts a subscription, and gives the handle that removes it.
    sender: venue
    summary: "{code} handle={handle} {responseText}"
    refusal: *unless_ok
    layout: ["@Response", 6 handle]
  TaxRemoveSubscriptionReq:
    type: 71
    label: Unsubscribe
    help: Ends one subscription.
    sender: firm
    summary: "handle={handle}"
    layout: [1 possDup, 2 handle!]
  TaxStartSnapshot:
    type: 72
    label: Snapshot start
    help: What follows describes the present state.
    sender: venue
    summary: "{flow} {orderBook}"
    layout: [1 flow, 2 orderBook]
  TaxEndSnapshot:
    type: 73
    label: Snapshot end
    help: The present state has been sent whole.
    sender: venue
    summary: "{flow} {orderBook} sent={eventCount}"
    layout: [1 flow, 2 orderBook, 3 eventCount, 4 pollSequenceNumber]
  TaxReplayReq:
    type: 232
    label: Replay
    asks_again: true
    help: Asks for a flow's earlier events again.
    sender: firm
    summary: "{flow} {orderbookFilter} after={afterSequenceNumber}"
    layout: [1 possDup, 2 flow!, 3 orderbookFilter, 4 afterSequenceNumber]
  TaxReplayRsp:
    type: 233
    label: Replay reply
    help: Accepts a request for a replay.
    sender: venue
    summary: "{code} {responseText}"
    refusal: *unless_ok
    layout: ["@Response"]
  TaxReplayStartEvent:
    type: 234
    label: Replay start
    help: What follows was published earlier.
    sender: venue
    summary: "{flow} {orderBook}"
    layout: [1 flow, 2 orderBook]
  TaxReplayEndEvent:
    type: 235
    label: Replay end
    help: The replay has caught up with the live flow.
    sender: venue
    summary: "{flow} {orderBook} sent={eventCount}"
    layout: [1 flow, 2 orderBook, 3 eventCount]

  # Orders, trade reports and quotes
  OrderInsertReq:
    type: 1
    label: New order
    help: Enters an order.
    sender: firm
    summary: "{side} {quantity} @{price} {pegType} {orderBook} {validity} dark={isDark}"
    layout: [1 possDup, 2 privateOrderId, 3 orderBook!, 4 side!, 5 quantity!, 6 price, 7 validity,
             8 validTillDate, 9 isDark, 10 minimumQuantity, 11 openQuantity, 12 pegType, 13 pegOffset, 14 pegCap]
  OrderInsertRsp:
    type: 2
    label: Order accepted
    help: Gives a new order its id. What then happens to it comes on the private flow.
    sender: venue
    summary: "{code} {orderId} {responseText}"
    refusal: *unless_ok
    layout: &order_reply ["@Response", 6 orderId, 7 privateOrderId]
  OrderCancelReq:
    type: 6
    label: Cancel order
    help: Takes an order out of the book.
    sender: firm
    summary: "{orderId}"
    layout: [1 possDup, 2 orderId!]
  OrderCancelRsp:
    type: 7
    label: Cancel accepted
    help: Confirms that an order was cancelled.
    sender: venue
    summary: "{code} {orderId} {responseText}"
    refusal: *unless_ok
    layout: *order_reply
  OrderUpdateReq:
    type: 8
    label: Update order
    help: Changes an order. Fields that are left out keep their values.
    sender: firm
    summary: "{orderId} {quantity} @{price} {validity} {validTillDate}"
    layout: [1 possDup, 2 orderId!, 3 quantity, 4 price, 5 validity, 6 validTillDate]
  OrderUpdateRsp:
    type: 9
    label: Update accepted
    help: Confirms that an order was changed.
    sender: venue
    summary: "{code} {orderId} {responseText}"
    refusal: *unless_ok
    layout: *order_reply
  MassUpdateReq:
    type: 1010
    label: Cancel all
    help: Cancels all of the user's orders, in one order book or in every one.
    sender: firm
    summary: "{orderBook}"
    layout: [1 possDup, 2 orderBook]
  MassUpdateRsp:
    type: 1011
    label: All cancelled
    help: Says how many orders were cancelled.
    sender: venue
    summary: "{code} orders={orderCount} {responseText}"
    refusal: *unless_ok
    layout: ["@Response", 6 orderCount]
  TradeReportReq:
    type: 1012
    label: Trade report
    help: Reports the firm's side of a trade agreed outside the book. It waits for the other side's report.
    sender: firm
    summary: "{side} {quantity}@{price} {orderBook} with={counterparty}"
    layout: [1 possDup, 2 privateReportId, 3 orderBook!, 4 side!, 5 quantity!, 6 price!, 7 counterparty!]
  TradeReportRsp:
    type: 1013
    label: Report accepted
    help: Gives a trade report its id.
    sender: venue
    summary: "{code} {tradeReportId} {responseText}"
    refusal: *unless_ok
    layout: &report_reply ["@Response", 6 tradeReportId, 7 privateReportId]
  TradeCancelReq:
    type: 1014
    label: Cancel report
    help: Withdraws a trade report that has not been matched.
    sender: firm
    summary: "{tradeReportId}"
    layout: [1 possDup, 2 tradeReportId!]
  TradeCancelRsp:
    type: 1015
    label: Report cancelled
    help: Confirms that a trade report was withdrawn.
    sender: venue
    summary: "{code} {tradeReportId} {responseText}"
    refusal: *unless_ok
    layout: *report_reply
  QuoteInsertReq:
    type: 1016
    label: Quote
    help: Replaces all of the user's prices in each order book that it names. Other books are left as they are.
    sender: firm
    summary: "{privateQuoteId} entries={quotes}"
    layout: [1 possDup, 2 privateQuoteId, 3 quotes!]
  QuoteInsertRsp:
    type: 1017
    label: Quote accepted
    help: Accepts all the entries of a quote. One bad entry refuses them all.
    sender: venue
    summary: "{code} {privateQuoteId} {responseText}"
    refusal: *unless_ok
    layout: ["@Response", 6 privateQuoteId]

  # The private flow
  OrderEventPrivate:
    type: 1020
    label: Own order
    help: One of the member's orders, as it stands after a change.
    sender: venue
    summary: "{change} {side} {leavesQuantity}/{quantity} @{price} {orderStatus} {orderId}"
    layout: ["@Event", 5 orderBook, 6 orderId, 7 privateOrderId, 8 change, 9 orderStatus, 10 side, 11 price,
             12 quantity, 13 leavesQuantity, 14 validity, 15 validTillDate, 16 isDark, 17 minimumQuantity,
             18 openQuantity, 19 pegType, 20 pegOffset, 21 pegCap]
  TradeEventPrivate:
    type: 1021
    label: Own trade
    help: The member's side of a trade.
    sender: venue
    summary: "{side} {quantity}@{price} {orderBook} {tradeType} {tradeId}"
    layout: ["@Event", 5 orderBook, 6 tradeId, 7 tradeType, 8 side, 9 price, 10 quantity, 11 orderId,
             12 privateOrderId, 13 tradeReportId, 14 privateReportId, 15 privateQuoteId]
  QuoteEventPrivate:
    type: 1022
    label: Own quote
    help: All of the user's prices in one order book, as they stand after a change.
    sender: venue
    summary: "{change} {orderBook} prices={levels} {privateQuoteId}"
    layout: ["@Event", 5 orderBook, 6 privateQuoteId, 7 change, 8 levels]

  # The public flows
  OrderEvent:
    type: 1030
    label: Public order
    help: The visible part of an order in the book. Dark orders are never published.
    sender: venue
    summary: "{change} {side} {quantity}@{price} {orderBook} {publicOrderId}"
    layout: ["@Event", 5 orderBook, 6 publicOrderId, 7 change, 8 side, 9 price, 10 quantity]
  TradeEvent:
    type: 1031
    label: Public trade
    help: A trade, without its parties.
    sender: venue
    summary: "{quantity}@{price} {orderBook} {tradeType} {tradeId}"
    layout: ["@Event", 5 orderBook, 6 tradeId, 7 tradeType, 8 price, 9 quantity]
  QuoteEvent:
    type: 1032
    label: Public quote
    help: All of one market maker's prices in an order book.
    sender: venue
    summary: "{change} {orderBook} prices={levels}"
    layout: ["@Event", 5 orderBook, 6 publicQuoteId, 7 change, 8 levels]
  AuctionEvent:
    type: 1033
    label: Auction
    help: What would trade if the call ended now.
    sender: venue
    summary: "{orderBook} matched={matchedQuantity} @{calculatedAuctionPrice} imbalance={imbalance}"
    layout: ["@Event", 5 orderBook, 6 imbalance, 7 calculatedAuctionPrice, 8 matchedQuantity]
  MarketByLevelEvent:
    type: 1034
    label: Price levels
    help: The best five prices on each side. In a call, orders that cross are summed at the auction price.
    sender: venue
    summary: "{orderBook} prices={levels}"
    layout: ["@Event", 5 orderBook, 6 levels]
  MarketMessage:
    type: 1035
    label: Market message
    help: News from Market Operations, to everyone or to one member.
    sender: venue
    summary: "to={memberId} {newsText}"
    layout: ["@Event", 5 newsText, 6 memberId]
  OrderbookStateChangeEvent:
    type: 1036
    label: Book state
    help: An order book has entered another part of the day.
    sender: venue
    summary: "{orderBook} {state}"
    layout: ["@Event", 5 orderBook, 6 state]
  OrderbookTradeHaltEvent:
    type: 1037
    label: Trade halt
    help: Market Operations have halted an order book, or lifted the halt.
    sender: venue
    summary: "{orderBook} halted={isHalted}"
    layout: ["@Event", 5 orderBook, 6 isHalted]

  # Reference data. The guide names none of its messages.
  OrderBook:
    type: 1040
    label: Order book
    help: Reference data on one order book.
    sender: venue
    summary: "{orderBook} tick={tickSize} {state}"
    layout: ["@Reference", 8 orderBook, 9 tickSize, 10 state]
  Member:
    type: 1041
    label: Member
    help: Reference data on one member.
    sender: venue
    summary: "{memberId} {fullName}"
    layout: ["@Reference", 8 memberId, 9 fullName]

roles:
  messages:
    OrderInsertReq: new_order
    OrderUpdateReq: amend
    OrderCancelReq: cancel
    MassUpdateReq: mass_cancel
    TradeReportReq: trade_report
    TradeCancelReq: {role: cancel, implies: {trade_report_type: cancel}}
    QuoteInsertReq: mass_quote
    OrderInsertRsp: {role: execution_report, implies: {exec_type: new}}
    TradeReportRsp: {role: trade_report_ack, implies: {exec_type: new}}
    OrderUpdateRsp: {role: execution_report, implies: {exec_type: pending_replace}}
    OrderCancelRsp: {role: execution_report, implies: {exec_type: canceled}}
    TradeCancelRsp: {role: trade_report_ack, implies: {exec_type: canceled}}
    MassUpdateRsp: mass_cancel_report
    QuoteInsertRsp: mass_quote_ack
    ResponseMessage: reject
    OrderEventPrivate: execution_report
    TradeEventPrivate: {role: execution_report, implies: {exec_type: trade}, fields: {quantity: last_qty, price: last_px}}
    QuoteEventPrivate: quote_status
    OrderEvent:
      role: market_data_incremental
      fields: {change: md_update_action, side: md_entry_type, price: md_entry_px, quantity: md_entry_size}
    TradeEvent: {role: market_data_incremental, implies: {md_entry_type: trade}, fields: {price: md_entry_px, quantity: md_entry_size}}
    MarketByLevelEvent: burgundy.levels
    QuoteEvent: burgundy.public_quote
    AuctionEvent: burgundy.auction
    MarketMessage: burgundy.news
    OrderbookStateChangeEvent: security_status
    OrderbookTradeHaltEvent: burgundy.halt
    OrderBook: burgundy.order_book
    TaxSnapshotSubscribeReq: market_data_request
    TaxSnapshotSubscribeRsp: burgundy.subscribed
    TaxRemoveSubscriptionReq: burgundy.unsubscribe
    TaxStartSnapshot: burgundy.snapshot_start
    TaxReplayReq: burgundy.replay
    TaxReplayEndEvent: burgundy.replay_end
  fields:
    {user: username, password: password, newPassword: new_password, clientHbtInterval: heart_bt_int, responseText: text,
     clientTxRef: request_id, code: reject_reason, msgType: burgundy.delivery, subscriptionGroup: appl_id,
     sequenceNumber: appl_seq_num, timeOfEvent: transact_time, orderBook: symbol, orderId: order_id, tradeReportId: order_id,
     privateOrderId: cl_ord_id, privateReportId: cl_ord_id, privateQuoteId: quote_id, publicOrderId: md_entry_id,
     side: side, price: price, quantity: order_qty, leavesQuantity: leaves_qty, minimumQuantity: min_qty,
     openQuantity: display_qty, validity: time_in_force, validTillDate: expire_date, pegType: burgundy.peg_type,
     change: exec_type, orderStatus: ord_status, tradeId: trade_id, tradeType: burgundy.trade_type,
     counterparty: burgundy.counterparty, quotes: quote_entries, levels: quote_entries, state: burgundy.state,
     flow: burgundy.flow, requestType: subscription_type, orderbookFilter: burgundy.book_filter, handle: md_req_id,
     afterSequenceNumber: begin_seq_no}
  codes:
    side: {1: buy, 2: sell}
    md_entry_type: {1: bid, 2: offer}
    md_update_action: {1: new}
    time_in_force: {1: day, 2: at_the_opening, 3: at_the_close, 4: ioc, 5: fok, 6: gtd, 7: gtc}
    # A change of kind Traded only updates the order. The trade itself is a message of its own.
    exec_type: {1: new, 2: replaced, 3: canceled, 4: burgundy.traded, 5: burgundy.repriced, 6: expired, 7: triggered,
                8: restated, 9: suspended}
    reject_reason: {3001: burgundy.ok}
    ord_status: {1: active, 2: suspended, 3: filled, 4: canceled, 5: expired}
    subscription_type: {1: snapshot, 2: subscribe}
    burgundy.delivery: {B: live, S: snapshot, H: replayed}
    burgundy.flow: {4: PublicOrders, 5: PublicTrades, 11: ReferenceData, 18: SystemEvents, 19: PrivateEvents, 20: SystemStatus,
                    22: MarketByLevel}
  echoed: {isDark: yes, pegOffset: yes, pegCap: yes}
  may_change:
    pegged_price: {order: {burgundy.peg_type: [any]}, fields: [price]}
