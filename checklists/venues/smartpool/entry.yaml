cases:
  - id: T01.1a
    title: Limit buy in the VWAP call
    assisted: true
    section: T01
    proves: A limit order for the VWAP crossing is laid out as the gateway needs.
    pitfalls: The Symbol is the SmartPool code. The ISIN is needed only for settlement.
    note: &cross No source gives the code of the Cross instruction. X is provisional.
    needs: &vwap {phase: vwap_call}
    steps:
      - {routine: enter, do: Enter a limit buy for the VWAP crossing., send: {template: vwap_limit, must: {Side: Buy}}}
  - id: T01.1b
    title: Market sell in the VWAP call
    assisted: true
    section: T01
    proves: A market order for the VWAP crossing is laid out as the gateway needs.
    pitfalls: A price left over from the last order makes a market order invalid.
    note: *cross
    needs: *vwap
    steps:
      - {routine: enter, do: Enter a market sell for the VWAP crossing., send: {template: vwap_market, must: {Side: Sell}}}
  - id: T01.1c
    title: Limit buy in an auction call
    assisted: true
    section: T01
    proves: A limit order for the auction is laid out as the gateway needs.
    pitfalls: TimeInForce 2 means the next auction here, where plain FIX means the opening.
    note: *cross
    needs: &auction {phase: auction_call}
    steps:
      - {routine: enter, do: Enter a limit buy for the auction., send: {template: auction_limit, must: {Side: Buy}}}
  - id: T01.1d
    title: Market buy in an auction call
    assisted: true
    section: T01
    proves: A market order for the auction is laid out as the gateway needs.
    pitfalls: It rests until the crossing, unlike a market order on a lit book.
    note: *cross
    needs: *auction
    steps:
      - {routine: enter, do: Enter a market buy for the auction., send: {template: auction_market, must: {Side: Buy}}}
  - id: T01.2a
    title: Day peg
    section: T01
    proves: A mid-point peg for the day is laid out as the gateway needs.
    pitfalls: OrdType P is not enough. ExecInst M says what it is pegged to.
    steps: {routine: enter, send: {template: peg, must: {Side: Buy}}}
  - id: T01.2b
    title: IOC peg
    assisted: true
    section: T01
    proves: An immediate-or-cancel peg is laid out as the gateway needs.
    pitfalls: With nothing to trade against, a reject looks the same as a layout error, so the staff supply an offer.
    steps: {routine: take_liquidity, with: {what: an IOC peg, template: ioc_peg, status: Filled}}
  - id: T01.2c
    title: Good-till-time peg to sell
    section: T01
    proves: A peg with an expiry time is laid out as the gateway needs.
    pitfalls: ExpireTime needs its flag, and the venue's time zone.
    note: The guide's heading says sell and its action says buy. This sells.
    steps:
      - {routine: enter, do: Enter a good-till-time peg to sell., send: {template: gtt_peg, must: {Side: Sell}}}
  - id: T01.2d
    title: VWAP to Day is rejected
    assisted: true
    section: T01
    proves: An order cannot be moved from the crossing to the continuous book, and stays as it was.
    pitfalls: To change books, cancel and enter a new order.
    needs: *vwap
    steps:
      - &vwap_order {routine: enter, do: Enter a limit order for the VWAP crossing., send: {template: vwap_limit, as: order}}
      - routine: refused_change
        with: {do: Try to make it a day order., send: {template: amend, for: order, must: {TimeInForce: Day}}}
  - id: T01.2e
    title: Day to VWAP is rejected
    section: T01
    proves: An order cannot be moved from the continuous book to the crossing, and stays as it was.
    pitfalls: After the reject the order still goes by its old ClOrdID.
    steps:
      - {routine: enter}
      - routine: refused_change
        with: {do: Try to make it a VWAP order., send: {template: amend, for: order, must: {TimeInForce: VWAP}}}
  - id: T01.3a
    title: Amend a VWAP order's quantity
    assisted: true
    section: T01
    proves: An amendment of a crossing order is laid out as the gateway needs.
    pitfalls: An amendment repeats every term of the order, not only the one that changes.
    needs: *vwap
    steps: [*vwap_order, {routine: amend}, &doubled {routine: stands, with: {status: New, open: 2 * size}}]
  - id: T01.3b
    title: Amend a day order's quantity
    section: T01
    proves: An amendment of a peg is laid out as the gateway needs.
    pitfalls: The member code comes before Symbol in an amendment, and after it in a new order.
    steps: [{routine: enter}, {routine: amend}, *doubled]
  - id: T01.4a
    title: Cancel a VWAP order
    assisted: true
    section: T01
    proves: A crossing order can be withdrawn during the call.
    pitfalls: A cancel needs a new ClOrdID of its own.
    needs: *vwap
    steps: [*vwap_order, {routine: cancel}, &gone {routine: stands, with: {status: Cancelled}}]
  - id: T01.4b
    title: Cancel a day order
    section: T01
    proves: A cancel of a peg is laid out as the gateway needs.
    pitfalls: A cancel with both order ids left empty is a bulk cancel.
    note: The guide's second action is blank. It is the cancel.
    steps: [{routine: enter}, {routine: cancel}, *gone]
  - id: T01.4c
    title: Cancel all in an instrument
    section: T01
    proves: A bulk cancel is laid out as the gateway needs, and its count matches the kills.
    pitfalls: It needs a Symbol or a ClassID. With neither it is rejected.
    note: No source says what marks a cancel as bulk. Here it is the absence of both order ids.
    steps: {routine: bulk_cancel}

  - id: T02.1
    title: Buy
    section: T02
    proves: A buy goes out with Side 1 and is accepted.
    pitfalls: Side is the character 1, not the number.
    steps:
      - {routine: enter, do: Enter a peg to buy., send: {template: peg, as: order, must: {Side: Buy}}}
      - &live {routine: stands, with: {status: New, open: size}}
  - id: T02.2
    title: Sell
    section: T02
    proves: A sell goes out with Side 2 and is accepted.
    pitfalls: The acknowledgement does not repeat the side.
    note: The guide's criterion says buy. It means sell.
    steps:
      - {routine: enter, do: Enter a peg to sell., send: {template: peg, as: order, must: {Side: Sell}}}
      - *live
