cases:
  - id: T03.1
    title: Day order
    assisted: true
    proves: A day order carries no expiry and is gone the next morning.
    pitfalls: A default expiry time in the order makes it invalid.
    note: No source says how numbers pass the night. C03.1 has 0 bring the day's messages, so every SLE starts again from 1.
    needs: {second: logged_off, drop_copy: logged_off}
    steps: {routine: overnight}
  - id: T03.2a
    title: IOC filled
    assisted: true
    proves: An IOC that finds enough is filled whole.
    pitfalls: No kill follows, so software that waits for one never closes the order.
    note: The guide gives the fill as message 4. It is 2.
    steps: {routine: take_liquidity, with: {what: an IOC peg, template: ioc_peg, status: Filled}}
  - id: T03.2b
    title: IOC finds nothing
    proves: An IOC that cannot trade leaves nothing open.
    pitfalls: This is a normal outcome in a dark book, and should raise no alarm.
    note: The guide expects a reject here and a kill in T04.3b. Either passes.
    steps: {routine: unmatched_ioc}
  - id: T03.2c
    title: IOC part filled
    assisted: true
    proves: An IOC takes what there is, and the rest is killed.
    pitfalls: The kill ends the order but does not undo its fill.
    steps: {routine: part_filled_ioc, with: {remainder: killed}}
  - id: T03.3a
    title: Auction order not filled
    assisted: true
    proves: An order for the auction is killed when the auction passes it by.
    pitfalls: It does not carry over to the next auction.
    needs: &auction {phase: auction_call}
    steps: {routine: left_out, with: {template: auction_limit}}
  - id: T03.3b
    title: Auction order filled
    assisted: true
    proves: An order for the auction trades when the call ends.
    pitfalls: The fill may come minutes after the acknowledgement.
    needs: *auction
    steps: {routine: crossed, with: {template: auction_market}}
  - id: T03.4a
    title: Good-till-time order lapses
    proves: The order is killed at its ExpireTime, and not before.
    pitfalls: A time in the wrong zone is rejected as past, or lapses hours late.
    note: &ack The guide writes the acknowledgement as A, which is the logon. It is a.
    steps: {routine: lapse}
  - id: T03.4b
    title: Good-till-time order filled
    assisted: true
    proves: Until it lapses, the order trades like any other.
    pitfalls: A timer of your own must not expire an order that has filled.
    note: *ack
    steps:
      - &gtt {routine: enter, do: Enter a peg that is good for 15 minutes., send: {template: gtt_peg, as: order}}
      - {routine: staff_fill}
      - {routine: stands, with: {status: Filled, filled: size}}
  - id: T03.4c
    title: Good-till-time order amended
    proves: The order can be amended before it lapses.
    pitfalls: The amendment must repeat ExpireTime and its flag.
    note: *ack
    steps:
      - *gtt
      - {routine: amend, send: {template: amend, for: order, OrderQty: $2 * size, must: {TimeInForce: GTT}}}
      - {routine: stands, with: {status: New, open: 2 * size}}
  - id: T03.5a
    title: VWAP order not filled
    assisted: true
    proves: An order for the VWAP crossing is killed when the crossing passes it by.
    pitfalls: It must be a limit or market order with the Cross instruction. A peg is rejected.
    needs: &vwap {phase: vwap_call}
    steps: {routine: left_out, with: {template: vwap_limit}}
  - id: T03.5b
    title: VWAP order filled
    assisted: true
    proves: An order for the VWAP crossing trades when the call ends.
    pitfalls: The price is an average, and can have more decimals than any order had.
    needs: *vwap
    steps: {routine: crossed, with: {template: vwap_market}}
