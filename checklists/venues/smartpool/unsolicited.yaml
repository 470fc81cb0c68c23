cases:
  - id: P01.1
    title: Cancelled by surveillance
    evident: "$messages('OrderKilled')[-1].time - messages('OrderKilled')[-2].time > 0.002"  # not both at one stroke
    assisted: true
    proves: A kill that nobody asked for closes the order that it names.
    pitfalls: No cancel acknowledgement comes first, and the ClOrdID is the order's own.
    steps:
      - {routine: enter_two}
      - {routine: staff_cancel}
      - {routine: staff_cancel, with: {order: other}}
      - {routine: both_gone}
  - id: P01.2
    title: Expired overnight
    assisted: true
    proves: An order whose validity has run out is killed at the start of the next day.
    pitfalls: The kill names an order from yesterday, which software that starts each day empty does not know.
    note: No source says how numbers pass the night. C03.1 has 0 bring the day's messages, so every SLE starts again from 1.
    needs: {second: logged_off, drop_copy: logged_off}
    steps: {routine: overnight}
  - id: P01.4
    title: Rest of an IOC killed
    assisted: true
    proves: A part-filled IOC is acknowledged, filled and then closed.
    pitfalls: The fill does not say that the order is over. Only the last message does.
    note: The guide ends with a kill (4) in its actions and a reject (8) in its criteria. Either passes.
    steps:
      - {routine: part_filled_ioc, with: {remainder: {message: [OrderKilled, Reject], for: order}}}
  - id: P01.5
    title: Killed by your bulk cancel
    proves: A bulk cancel brings one kill for each live order in the instrument.
    pitfalls: Each kill has its order's ClOrdID, not that of the bulk cancel.
    steps: {routine: bulk_cancel}
  - id: P01.6
    title: Killed by the exchange's bulk cancel
    evident: "$messages('OrderKilled')[-1].time - messages('OrderKilled')[-2].time <= 0.002"  # both at one stroke
    assisted: true
    proves: Every order closes when the exchange cancels them all.
    pitfalls: The kills come with no acknowledgement around them and in no promised order.
    steps:
      - {routine: enter_two}
      - do: Have the staff cancel all your orders.
        say: Please cancel all the orders of our SLE {gateways.trading.user}.
        exchange: {action: cancel_all, gateway: trading}
        expect: both_killed
        record: [OrderID]
      - {routine: both_gone}
  - id: P01.7
    title: Order replaced
    proves: An amendment takes effect with message 5, which follows its acknowledgement.
    pitfalls: Message 5 does not repeat the quantity, so it must be kept from the request.
    steps: [{routine: enter}, {routine: amend}, {routine: stands, with: {status: New, open: 2 * size}}]
  - id: P01.8
    title: Partial fill
    assisted: true
    proves: After a partial fill the rest of the order stays open.
    pitfalls: Partial and whole fills are the same message, with no remaining quantity in it.
    steps: {routine: take_liquidity, with: {what: a day peg, quantity: half, status: Part filled, open: size - half}}
  - id: P01.9
    title: Whole fill
    assisted: true
    proves: The order closes when its fills add up to its quantity.
    pitfalls: No further message says that it is done.
    steps: {routine: take_liquidity, with: {what: a day peg, status: Filled}}
  - id: P01.10
    title: Trade cancelled
    assisted: true
    proves: A bust takes the trade out of the position.
    pitfalls: The bust names the trade by UTPEXID and has no OrderID or side.
    steps: [{routine: enter}, {routine: staff_fill}, {routine: bust}]
  - id: P01.11
    title: Trade cancelled and another created
    assisted: true
    proves: After a bust, a trade that the exchange creates is booked as a new one.
    pitfalls: The created fill belongs to no order that you sent.
    steps:
      - {routine: enter}
      - {routine: staff_fill}
      - {routine: bust}
      - {routine: create_trade}
      - {routine: trade_stands, with: {status: Traded}}
  - id: P01.12
    title: Drop copy of a trade
    assisted: true
    scope: drop_copy
    proves: The drop copy carries the same trade as the trading connection, and it is booked once.
    pitfalls: The copy is an extended response (x), not a fill, and may arrive before the original.
    needs: {drop_copy: logged_on}
    steps: {routine: copied_trade}
  - id: P01.13
    title: Order book sent again
    assisted: true
    proves: Each live order is restated with what is left of it, and none is taken for a new order.
    pitfalls: The same message type means a trade on the drop copy and an open order here.
    steps:
      - {routine: enter_two}
      - do: Have the staff send your open orders again.
        say: Please retransmit the outstanding orders of our SLE {gateways.trading.user}.
        exchange: {action: resend_book, gateway: trading}
        expect: {all: [{for: order}, {for: other}], message: ExtendedResponse, LeavesQty: $size}
        record: [OrderID]
      - {routine: stands, with: {status: New, open: size}}
