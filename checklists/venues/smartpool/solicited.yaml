cases:
  - id: P02.1
    title: Order acknowledged
    section: P02
    proves: An acknowledgement gives the order its OrderID and makes it live.
    pitfalls: Its type is a small a. The capital is the logon.
    steps: [{routine: enter}, {routine: stands, with: {status: New, open: size}}]
  - id: P02.2
    title: Amendment acknowledged
    section: P02
    proves: An amendment is answered twice, with E and then 5.
    pitfalls: E says only that the request arrived. Until 5, the old terms can still trade.
    steps: [{routine: enter}, {routine: amend}, {routine: stands, with: {status: New, open: 2 * size}}]
  - id: P02.3
    title: Cancel acknowledged
    section: P02
    proves: A cancel is answered twice, with 6 and then 4.
    pitfalls: A fill can still come between the two.
    steps: [{routine: enter}, {routine: cancel}, {routine: stands, with: {status: Cancelled}}]
  - id: P02.4a
    title: Bulk cancel acknowledged
    section: P02
    proves: Two acknowledgements enclose the kills, and the second one counts them.
    pitfalls: Both have the same ClOrdID, so a duplicate filter can swallow the second.
    steps: {routine: bulk_cancel}
  - id: P02.4b
    title: Order in a forbidden instrument
    assisted: true
    section: P02
    proves: A rejected order is closed without ever having been live.
    pitfalls: A reject has no OrderID. It is matched by ClOrdID.
    steps:
      - {routine: forbid}
      - {routine: refused_order, with: {do: Enter a peg., send: {template: peg, as: order}}}
  - id: P02.4c
    title: Order for another member
    section: P02
    proves: The gateway refuses a member code that the SLE is not entitled to.
    pitfalls: The reject is addressed to the wrong code too, so routing by member can lose it.
    steps:
      - routine: refused_order
        with:
          do: Enter a peg for member {stranger}.
          send:
            {template: peg, as: order, OnBehalfOfCompID: $stranger,
             must: {OnBehalfOfCompID: {not: $gateways.trading.member}}}
  - id: P02.5
    title: Amendment rejected
    assisted: true
    section: P02
    proves: A rejected amendment leaves the order live on its old terms.
    pitfalls: One message type rejects orders, amendments and cancels. Only the first of these closes an order.
    steps:
      - {routine: enter}
      - {routine: forbid}
      - routine: refused_change
        with: {do: Try to double its quantity., send: {template: amend, for: order, OrderQty: $2 * size}}
      - {routine: reopen}
  - id: P02.6
    title: Cancel rejected
    assisted: true
    section: P02
    proves: An order whose cancel is rejected stays live.
    pitfalls: Marking an order as cancelled when the request is sent hides a live order.
    steps:
      - {routine: enter}
      - {routine: forbid}
      - {routine: refused_change, with: {do: Try to cancel it., send: {template: cancel, for: order}}}
      - {routine: reopen}
  - id: P02.7a
    title: Bulk cancel rejected
    assisted: true
    section: P02
    proves: A rejected bulk cancel leaves every order live.
    pitfalls: The reject's ClOrdID is the bulk cancel's, which matches no order.
    steps:
      - {routine: enter_two}
      - {routine: forbid}
      - {routine: refused_change, with: {do: "Try a bulk cancel for {main.id}.", send: bulk_cancel}}
      - {routine: stands, do: Check the second one., with: {order: other, status: New, open: size}}
      - {routine: reopen}
  - id: P02.7b
    title: Price input answered
    section: P02
    scope: liquidity_provider
    proves: A generic response is matched to the price input that it answers.
    pitfalls: It has no ClOrdID. The link is the request's type and sequence number.
    note: No source gives the price input's type letter or layout, nor the response's layout.
    steps:
      - do: Send a price of {main.reference} for {main.id}.
        send: {message: PriceInput, Symbol: $main.id, Price: $main.reference}
        # Numbers start again each day, so by the guide's key this can look like a repeat of yesterday's.
        expect: {message: GenericResponse, replayed: true, OrigMsgType: $sent.MsgType, OrigMsgSeqNum: $sent.MsgSeqNum}
        record: [OrigMsgSeqNum, Outcome]

  - id: P03.1
    title: Messages from each market
    assisted: true
    section: P03
    scope: multi_market
    proves: Unsolicited messages from each trading engine arrive on the one connection and find their orders.
    pitfalls: One security has a different Symbol on SmartPool and on its lit market.
    note: &markets A market is left out if the profile has no instrument for it. With neither, the case is blocked.
    steps:
      - {routine: each_market}
      - {routine: staff_cancel, when: several_markets}
      - {routine: staff_cancel, each: [{m: euronext}, {m: arca}], when: "$has('<m>')", with: {order: <m>_order}}
  - id: P03.2
    title: Orders to each market
    section: P03
    scope: multi_market
    proves: One connection can enter orders on each trading engine.
    pitfalls: The member code must be authorised on each market separately.
    note: *markets
    steps: {routine: each_market}

  - id: P04.1
    title: Messages for each member
    assisted: true
    section: P04
    scope: bureau
    proves: Each message says which of the bureau's members it is for.
    pitfalls: Delivering by connection and not by DeliverToCompID shows one member another's orders.
    note: &swapped The guide's headings for units 1 and 2 are the wrong way round. Its actions are followed here.
    needs: &bureau {trading: logged_off, bureau: logged_on}
    steps:
      - {routine: each_member}
      - {routine: staff_cancel, each: [order, other], with: {order: <each>, gateway: bureau}}
  - id: P04.2
    title: Orders for each member
    section: P04
    scope: bureau
    proves: One connection can enter orders for each member that it is entitled to.
    pitfalls: OnBehalfOfCompID is the member's code, never the bureau's own.
    note: *swapped
    needs: *bureau
    steps: {routine: each_member}
  - id: P04.3
    title: Each member on its own SLE
    section: P04
    scope: [bureau, several_sles]
    proves: Each member's order goes out, and is answered, on the SLE that serves that member.
    pitfalls: Spreading orders over connections by load gets them rejected.
    needs: {second: logged_on}
    steps:
      - {routine: for_member, with: {gateway: trading, member: gateways.trading.member, order: order}}
      - {routine: for_member, with: {gateway: second, member: gateways.second.member, order: other}}
