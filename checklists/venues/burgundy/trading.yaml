title: Trading
section: Trading Certification
mandatory: true
scope: orders
needs: {system_status: subscribed, private_events: subscribed}
cases:
  - id: TRD-1
    title: Enter a limit order in pre-trading
    assisted: true
    note: The rows from here to TRD-31 are one day in OB1. Run alone, a row brings the earlier ones along.
    proves: An order is accepted before the market opens, and gets an id.
    pitfalls: Sending the price unscaled, which makes it a million times too low.
    steps:
      - {routine: new_day}
      - do: Sell 10,000 at 10.
        send: {template: order, as: order_1, must: {orderBook: $ob1.id, side: Sell, quantity: 10000, price: 10}}
        expect: order_accepted
        record: &order_ids [orderId, privateOrderId]

  - id: TRD-2
    title: Enter a trade report in pre-trading
    continues: TRD-1
    note: The guide gives no terms for its trade reports. Any are accepted.
    proves: One side of a trade agreed outside the book is accepted, and gets an id.
    pitfalls: Booking it as a trade. It is one only when the other side has reported too.
    steps:
      - do: Report a purchase from {report_counterparty}.
        send: {template: trade_report, as: report_2, must: {orderBook: $ob1.id}}
        expect: &report_accepted {message: TradeReportRsp, code: Ok, tradeReportId: {present: true}}
        record: [tradeReportId]

  - id: TRD-3
    title: Cancel the trade report
    continues: TRD-2
    proves: A trade report that has not been matched can be withdrawn.
    pitfalls: Quoting the firm's own id for the report in place of the venue's.
    steps:
      - do: Cancel the report of TRD-2.
        send: {template: cancel_report, for: report_2, must: {tradeReportId: $report_2.tradeReportId}}
        expect: {message: TradeCancelRsp, code: Ok, tradeReportId: $report_2.tradeReportId}
        record: [tradeReportId]

  - id: TRD-4
    title: Enter a dark order with a minimum volume
    continues: TRD-3
    assisted: true
    proves: A hidden order with a minimum volume is accepted in the opening call.
    pitfalls: Looking for it in the public flow, where a dark order never appears.
    steps:
      - {routine: move, with: {phase: opening_call, state: OpeningCall, words: the opening call}}
      - do: Sell 500,000 at 10, dark, with a minimum volume of 1,000.
        send:
          template: order
          as: order_4
          must: {orderBook: $ob1.id, side: Sell, quantity: 500000, price: 10, isDark: "True", minimumQuantity: 1000}
        expect: rests
        record: *order_ids

  - id: TRD-5
    title: Enter an order for the opening call
    continues: TRD-4
    proves: An order that is valid only for the opening call is accepted, and rests though it crosses.
    pitfalls: Expecting a trade at once. It comes when the call ends.
    steps:
      - do: Buy 500,000 at 10, valid for the opening call.
        send:
          template: order
          as: order_5
          must: {orderBook: $ob1.id, side: Buy, quantity: 500000, price: 10, validity: OpeningCall}
        expect: rests
        record: *order_ids

  - id: TRD-6
    title: Take the opening trades, and enter an order for the session
    continues: TRD-5
    assisted: true
    note: >-
      The first step is the guide's unnumbered row for continuous trading. The guide does not say whether the dark
      order takes part in the auction, so only the trade between the other two is required.
    proves: The auction's fills reach the right orders, and a session order then rests in the book.
    pitfalls: Counting a trade between two of the firm's orders once. Each side has its own event.
    steps:
      - do: The opening call ends, and the orders trade at 10.
        say: Please end the opening call in {ob1.id}.
        exchange: {action: phase, instrument: $ob1.id, phase: continuous}
        expect:
          - all:
              - {pattern: own_trade, for: order_1, total: {quantity: 10000}}
              - {pattern: own_trade, for: order_5}
              - {pattern: own_order, for: order_5, orderStatus: {not: Active}}
              - {pattern: new_state, fields: {state: ContinuousTrading}}
          - state: row(order_5).filled >= 10000 and not row(order_5).live
            means: the blotter has the order for the call traded and gone
        record: [tradeId]
      - do: Buy 100,000 at 9, valid for the session.
        send: {template: order, as: order_6, must: {orderBook: $ob1.id, side: Buy, quantity: 100000, price: 9, validity: Session}}
        expect: rests
        record: *order_ids

  - id: TRD-7
    title: Enter an iceberg order
    continues: TRD-6
    proves: An order that shows only part of its quantity is accepted.
    pitfalls: Swapping the open quantity and the total.
    steps:
      - do: Sell 10,000 at 11, with 1,000 on show.
        send: {template: order, as: order_7, must: {orderBook: $ob1.id, side: Sell, quantity: 10000, price: 11, openQuantity: 1000}}
        expect: rests
        record: *order_ids

  - id: TRD-8
    title: Enter an order pegged to the best bid
    continues: TRD-7
    note: The guide gives the offset no unit, so the order's price is not judged.
    proves: An order that follows the best bid is accepted, and rests.
    pitfalls: Sending the cap as the price.
    steps:
      - do: Buy 10,000, pegged to the best bid with an offset of +2 and a cap of 11.
        send:
          template: order
          as: order_8
          price: ""
          must: {orderBook: $ob1.id, side: Buy, quantity: 10000, pegType: BestBid, pegOffset: 2, pegCap: 11}
        expect: {all: [order_accepted, {pattern: own_order, orderStatus: Active, pegType: {optional: BestBid}}]}
        record: *order_ids

  - id: TRD-9
    title: Enter a dark order pegged to the midpoint
    continues: TRD-8
    proves: A hidden order that follows the midpoint is accepted, and trades with the dark offer.
    pitfalls: Missing a trade that arrives straight after the order's reply.
    steps:
      - do: Buy 500,000, dark, pegged to the midpoint with an offset of 0 and a cap of 12.
        send:
          template: order
          as: order_9
          price: ""
          must: {orderBook: $ob1.id, side: Buy, quantity: 500000, isDark: "True", pegType: Midpoint, pegOffset: 0, pegCap: 12}
        expect: {pattern: trades_at_once, for: order_9}
        record: &trade_ids [orderId, tradeId]

  - id: TRD-10
    title: Enter a fill-and-kill order
    continues: TRD-9
    proves: A fill-and-kill order trades at once, and leaves nothing in the book.
    pitfalls: Booking the trade at the order's limit. Hidden liquidity can give a better price.
    steps:
      - do: Sell 25,000 at 9, fill and kill.
        send:
          template: order
          as: order_10
          must: {orderBook: $ob1.id, side: Sell, quantity: 25000, price: 9, validity: FillAndKill}
        expect:
          all:
            - order_accepted
            - {pattern: own_trade, for: order_10}
            - {pattern: own_order, for: order_10, orderStatus: [Filled, Cancelled, Expired]}
        record: *trade_ids

  - id: TRD-11
    title: Enter a fill-or-kill order
    continues: TRD-10
    note: A fill-and-kill order whose minimum is its whole quantity is the same thing, and passes too.
    proves: A fill-or-kill order, whose minimum is its whole quantity, trades in full.
    pitfalls: Leaving the minimum volume out.
    steps:
      - do: Sell 24,000 at 9, fill or kill, with a minimum volume of 24,000.
        send:
          template: order
          as: order_11
          must: {orderBook: $ob1.id, side: Sell, quantity: 24000, price: 9, validity: [FillOrKill, FillAndKill], minimumQuantity: 24000}
        expect:
          all:
            - order_accepted
            - {pattern: own_trade, for: order_11, total: {quantity: 24000}}
            - {pattern: own_order, for: order_11, orderStatus: Filled}
        record: *trade_ids

  - id: TRD-12
    title: Update an order's price
    continues: TRD-11
    note: >-
      The guide's O4 and O6 are read as the fourth and sixth orders entered: that of TRD-6, and that of
      TRD-8, which is pegged to it.
    proves: An order's price can be changed, and the order pegged to it follows unasked.
    pitfalls: Taking the pegged order's event for the answer to the update.
    steps:
      - do: Raise the order of TRD-6 to 9.5.
        send: {template: update, for: order_6, must: {price: 9.5}}
        expect:
          all:
            - {message: OrderUpdateRsp, code: Ok}
            - {pattern: own_order, for: order_6, change: Updated}
            - {pattern: own_order, for: order_8, change: [Repriced, Updated]}
        record: [orderId]

  - id: TRD-13
    title: Cancel the pegged order
    continues: TRD-12
    proves: A resting order can be cancelled by its id.
    pitfalls: Finding the order by its price, which has moved since it was entered.
    steps:
      - do: Cancel the order of TRD-8.
        send: {template: cancel, for: order_8}
        expect:
          all:
            - {message: OrderCancelRsp, code: Ok}
            - {pattern: own_order, for: order_8, orderStatus: Cancelled}
        record: [orderId]

  - id: TRD-14
    title: Enter an order for the closing call
    continues: TRD-13
    proves: An order for the closing call is accepted during the day, and waits outside the book.
    pitfalls: Showing it as the best bid. It cannot trade until the call.
    steps:
      - do: Buy 10,000 at 10, valid for the closing call.
        send:
          template: order
          as: order_14
          must: {orderBook: $ob1.id, side: Buy, quantity: 10000, price: 10, validity: ClosingCall}
        expect: {all: [order_accepted, {pattern: own_order, orderStatus: [Parked, Active]}]}
        record: *order_ids

  - id: TRD-15
    title: Enter a good-till-date order
    continues: TRD-14
    note: The offer moves the midpoint down to 9.75, so it does not trade with the midpoint order.
    proves: An order that is valid until the day after tomorrow is accepted, and rests.
    pitfalls: Sending the validity without its date.
    steps:
      - do: Sell 10,000 at 10, good till two days from now.
        send:
          template: order
          as: order_15
          must: {orderBook: $ob1.id, side: Sell, quantity: 10000, price: 10, validity: GoodTillDate, validTillDate: $now(days=2)}
        expect: rests
        record: [orderId, validTillDate]

  - id: TRD-16
    title: Enter a dark good-till-cancel order
    continues: TRD-15
    proves: A dark order with no end date takes the visible offer at 10, and the rest of it stays hidden.
    pitfalls: Dropping it from the firm's records at the end of the day.
    steps:
      - do: Buy 500,000 at 10, dark, good till cancelled.
        send:
          template: order
          as: order_16
          must: {orderBook: $ob1.id, side: Buy, quantity: 500000, price: 10, isDark: "True", validity: GoodTillCancel}
        expect: {pattern: trades_at_once, for: order_16}
        record: *trade_ids

  - id: TRD-17
    title: Enter an order pegged to the best offer
    continues: TRD-16
    note: As in TRD-8, the order's price is not judged.
    proves: An order that follows the best offer is accepted with a negative offset.
    pitfalls: Losing the offset's sign. For a sell order the cap is the lowest price.
    steps:
      - do: Sell 10,000, pegged to the best offer with an offset of -10 and a cap of 9.
        send:
          template: order
          as: order_17
          price: ""
          must: {orderBook: $ob1.id, side: Sell, quantity: 10000, pegType: BestOffer, pegOffset: -10, pegCap: 9}
        expect: {all: [order_accepted, {pattern: own_order, pegType: {optional: BestOffer}}]}
        record: *order_ids

  - id: TRD-18
    title: Enter a trade report in continuous trading
    continues: TRD-17
    proves: A trade report is accepted while the book is open.
    pitfalls: Naming the wrong counterparty, so that the two reports never match.
    steps:
      - do: Report a purchase from {report_counterparty}.
        send: {template: trade_report, as: report_18, must: {orderBook: $ob1.id, counterparty: $report_counterparty}}
        expect: *report_accepted
        record: [tradeReportId]

  - id: TRD-19
    title: Have the trade report matched
    continues: TRD-18
    assisted: true
    proves: The trade that comes of two matching reports is tied to the firm's report.
    pitfalls: Looking for an order id in the trade. It has the report's id.
    steps:
      - do: Market Operations report the other side.
        say: >-
          Please match our trade report {report_18.tradeReportId}, in which we {report_18.side.lower()}
          {report_18.quantity} {ob1.id} at {report_18.price}.
        exchange: {action: match_report, report_id: $report_18.tradeReportId}
        expect:
          - {pattern: own_trade, for: report_18, tradeType: {optional: Reported}, price: $it.price, total: {quantity: $report_18.quantity}}
          - {state: row(report_18).filled == row(report_18).quantity, means: the blotter has the report matched in full}
        record: [tradeId, tradeReportId]

  - id: TRD-20
    title: Enter a trade report that stays unmatched
    continues: TRD-19
    proves: A second report gets an id of its own, and waits.
    pitfalls: Using the earlier report's private id again.
    steps:
      - do: Report another purchase from {report_counterparty}.
        send: {template: trade_report, as: report_20, quantity: 20000, must: {orderBook: $ob1.id}}
        expect: {message: TradeReportRsp, code: Ok, tradeReportId: {present: true, not: $report_18.tradeReportId}}
        record: [tradeReportId]

  - id: TRD-29
    title: Take the closing trade, and update an order's validity
    continues: TRD-20
    assisted: true
    note: >-
      The guide has no rows 21 to 28. Its unnumbered row for termination expects a trade, so Market
      Operations sell into the closing call. Its order 25 does not exist, so that of TRD-6 is updated.
    proves: The closing auction's trade reaches its order, and a day order can still be prolonged.
    pitfalls: Prolonging it too late. A session order expires when the book closes.
    steps:
      - do: The closing call begins, and the order of TRD-14 enters the book.
        say: Please move {ob1.id} into the closing call.
        exchange: {action: phase, instrument: $ob1.id, phase: closing_call}
        expect: {pattern: new_state, fields: {state: ClosingCall}}
      - do: Market Operations offer 10,000 at 10.
        say: Please enter a sell order for 10,000 at 10 in {ob1.id}.
        setup: true
        exchange: {action: enter_order, instrument: $ob1.id, side: Sell, quantity: 10000, price: 10}
      - do: The call ends, and one of the firm's bids trades.
        say: Please end the closing call in {ob1.id}, and move it into termination.
        exchange: {action: phase, instrument: $ob1.id, phase: termination}
        expect:
          all:
            - one_of: [{for: order_14}, {for: order_16}, {for: order_9}]
              message: TradeEventPrivate
              tradeType: {optional: Auction}
            - {pattern: new_state, fields: {state: Termination}}
        record: [tradeId]
      - do: Make the order of TRD-6 good till two days from now.
        send: {template: update, for: order_6, must: {validity: GoodTillDate, validTillDate: $now(days=2)}}
        expect:
          all:
            - {message: OrderUpdateRsp, code: Ok}
            - {pattern: own_order, for: order_6, change: Updated}
        record: [orderId, validTillDate]

  - id: TRD-30
    title: Cancel the unmatched trade report
    continues: TRD-29
    proves: A waiting trade report can be withdrawn after trading has ended.
    pitfalls: Cancelling the report of TRD-18, which has become a trade.
    steps:
      - do: Cancel the report of TRD-20.
        send: {template: cancel_report, for: report_20, must: {tradeReportId: $report_20.tradeReportId}}
        expect: {message: TradeCancelRsp, code: Ok, tradeReportId: $report_20.tradeReportId}
        record: [tradeReportId]

  - id: TRD-31
    title: Cancel all remaining orders
    continues: TRD-30
    assisted: true
    proves: One request cancels the orders that are left, and each is reported.
    pitfalls: Forgetting the dark and pegged orders, which no public data shows.
    steps:
      - {routine: move, with: {phase: post_trading, state: PostTrading, words: post-trading}}
      - do: Cancel all orders in {ob1.id}.
        send: {template: cancel_all, orderBook: $ob1.id}
        expect:
          - all:
              - {message: MassUpdateRsp, code: Ok}
              - pattern: own_order
                for: any
                orderBook: $ob1.id
                orderStatus: Cancelled
                count: $max(live_orders(ob1), 1)
                means: a cancellation for each live order in {ob1.id}
          - {state: live_orders(ob1) == 0, means: "the blotter has no live order in {ob1.id}"}
        record: [orderId]
