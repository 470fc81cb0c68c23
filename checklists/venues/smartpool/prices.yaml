cases:
  - id: T04.1
    title: Limit order
    assisted: true
    section: T04
    proves: A limit order goes out with OrdType 2 and a price, and is accepted.
    pitfalls: On SmartPool a limit order is for a crossing. The continuous book takes only pegs.
    needs: &auction {phase: auction_call}
    steps: {routine: enter, do: Enter a limit order for the auction., send: auction_limit}
  - id: T04.2a
    title: Market order while reserved
    assisted: true
    section: T04
    proves: A market order in a reserved instrument is answered and does not trade.
    pitfalls: Reserved is not forbidden. An accepted order waits and can trade when the instrument reopens.
    note: The guide does not say which outcome is due. An acknowledgement or a reject passes.
    needs: {phase: auction_call, reserved: yes}
    steps:
      - routine: enter
        do: Enter a market order.
        send: {template: auction_market, as: order}
        expect: {one_of: [accepted, rejected]}
      - {do: Check that it does not trade., expect: {silence: 2, message: OrderFill, for: order}}
  - id: T04.2b
    title: Market order filled
    assisted: true
    section: T04
    proves: A market order trades whole at the price of the crossing.
    pitfalls: The order has no price, so the position must take the fill's.
    note: &ack The guide writes the acknowledgement as A, which is the logon. It is a.
    needs: *auction
    steps: {routine: crossed, with: {template: auction_market}}
  - id: T04.2c
    title: Market order part filled
    assisted: true
    section: T04
    proves: A market order takes what the crossing offers, and the rest lapses with it.
    pitfalls: What is left does not become a limit order.
    note: The guide stops at the fill. The kill of the rest follows from its rule for auction orders in T03.3a.
    needs: *auction
    steps:
      - routine: crossed
        with: {template: auction_market, quantity: half, status: Cancelled, outcome: [{pattern: fill, total: {LastQty: {at_least: $half}}}, killed]}
  - id: T04.3a
    title: Peg for the day
    section: T04
    proves: A peg goes out with OrdType P, ExecInst M and no price, and is accepted.
    pitfalls: A price in a peg is a limit on the mid-point, and can keep it from trading.
    steps: {routine: enter}
  - id: T04.3b
    title: IOC peg finds nothing
    section: T04
    proves: An IOC peg is closed at once when nobody is on the other side.
    pitfalls: The kill gives no reason. It follows from the order's own terms.
    note: The guide expects a kill here and a reject in T03.2b. Either passes.
    steps: {routine: unmatched_ioc}
  - id: T04.3c
    title: IOC peg filled
    assisted: true
    section: T04
    proves: An IOC peg trades against a resting order at the mid-point.
    pitfalls: A mid-point can lie between two ticks of the primary market.
    note: *ack
    steps: {routine: take_liquidity, with: {what: an IOC peg, template: ioc_peg, status: Filled}}
  - id: T04.3d
    title: Good-till-time peg lapses
    section: T04
    proves: A peg that finds nobody is killed at its ExpireTime.
    pitfalls: The expiry looks exactly like a cancel by the exchange.
    note: *ack
    steps: {routine: lapse}
  - id: T04.4
    title: Peg with a limit
    assisted: true
    section: T04
    proves: A peg with a maximum price trades in part, at no more than that price.
    pitfalls: The fill is at the mid-point, not at the limit.
    steps:
      - {routine: liquidity, with: {quantity: half}}
      - do: Enter a peg to buy {size}, with a limit 2% above the reference.
        send: {template: peg, as: order, Price: "$round(main.reference * 1.02, 2)", must: {Side: Buy, Price: {above: 0}}}
        expect: {pattern: fill, total: {LastQty: {at_least: $half}}}
        record: [OrderID, UTPEXID, LastPx]
      - {routine: stands_after_offer, with: {status: Part filled, filled: half, open: size - half}}

  - id: T05.1
    title: Three decimals
    assisted: true
    section: T05
    proves: A price of three decimals comes back unchanged in the acknowledgement.
    pitfalls: The price is a whole number with a scale beside it, and the scale is a character.
    note: &echo The guide writes the acknowledgement as A; it is a. The price's place in it is provisional.
    needs: *auction
    steps: &three {routine: priced, with: {price: three_decimals, places: 3}}
  - id: T05.2
    title: Four decimals
    assisted: true
    section: T05
    proves: A price of four decimals comes back unchanged in the acknowledgement.
    pitfalls: Scaling a binary float and truncating it can lose the last digit.
    note: *echo
    needs: *auction
    steps: &four {routine: priced, with: {price: four_decimals, places: 4}}
  - id: T05.3
    title: Price on the tick table
    assisted: true
    section: T05
    proves: Two neighbouring prices from the profile's tick table are both accepted.
    pitfalls: The tick depends on the price, so it can change as an order is amended.
    note: The guide has you confirm the table's levels. The step records the profile's table, to read to the staff.
    needs: &stepped {stepped_phase: auction_call}
    steps:
      - routine: enter
        do: Enter a limit order at {on_tick(stepped)}, which is on the table.
        send:
          {template: auction_limit, as: order, MIC: $stepped.mic, Price: $on_tick(stepped),
           must: {Symbol: $stepped.id},
           check: "$decimals(message.Price) == 4 and message.Price % tick_at(stepped, message.Price) == 0",
           means: the price has four decimals and is on a tick}
        expect: price_echoed
        record: [OrderID, Price, {Tick table: $stepped.tick_table}]
      - routine: amend
        setup: true
        do: Move it up by one tick.
        send: {template: amend, for: order, Price: "$it.Price + tick_at(stepped, it.Price)"}
        record: [Price]
  - id: T05.4
    title: Price off the tick table
    assisted: true
    section: T05
    proves: A price between two ticks is rejected.
    pitfalls: The venue does not round. The sender must.
    needs: *stepped
    steps:
      - routine: refused_order
        with:
          do: Enter a limit order at {off_tick(stepped)}, which is off the table.
          send:
            {template: auction_limit, as: order, MIC: $stepped.mic, Price: $off_tick(stepped),
             must: {Symbol: $stepped.id},
             check: "$decimals(message.Price) == 4 and message.Price % tick_at(stepped, message.Price) != 0",
             means: the price has four decimals and is between two ticks}
  - id: T05.5
    title: Amend at four decimals
    assisted: true
    section: T05
    proves: An amended price keeps its decimals, in the confirmation and in the blotter.
    pitfalls: The amendment has a scale of its own, which need not be the order's.
    note: The guide reads the price from message A. An amendment is confirmed by 5, so it is read there.
    needs: *auction
    steps:
      - *four
      - routine: amend
        do: Change the price to {four_decimals + 0.005}.
        send: {template: amend, for: order, Price: $four_decimals + 0.005, must: {Price: {not: $order.Price}}}
        expect: [{message: ReplaceAck}, {message: OrderReplaced, as: replaced, Price: $sent.Price}]
        record: [Price, PriceScale]
      - do: Check the price in the blotter.
        expect: {state: $row(order).price == replaced.Price, means: "the order's price is {replaced.Price}"}
  - id: T05.7
    title: Kill at three decimals
    assisted: true
    section: T05
    proves: An order priced to three decimals is closed by the exchange's kill.
    pitfalls: Match a kill by its ids, never by its price.
    needs: *auction
    steps: [*three, {routine: staff_cancel}, {routine: stands, with: {status: Cancelled}}]
  - id: T05.8
    title: Trade at four decimals
    assisted: true
    section: T05
    proves: A trade that the exchange creates is booked at its exact price.
    pitfalls: There is no order of yours behind it to take a scale or a side from.
    steps: [{routine: create_trade}, {routine: trade_stands, with: {status: Traded}}]
  - id: T05.9
    title: That trade cancelled
    assisted: true
    section: T05
    continues: T05.8
    proves: The bust repeats the trade's quantity and exact price, and takes it out of the position.
    pitfalls: Looking a bust up by ClOrdID fails for a trade that had no order.
    steps: {routine: bust}
