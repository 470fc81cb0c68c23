title: Order management
section: 4.5.3
mandatory: true
scope: orders
entry: BORD01 has passed.
needs: {client_data: registered}
cases:
  - id: BORD01
    title: Enter orders
    entry: BCNX01 has passed.
    note: >-
      The guide refers to BORD11, which does not exist; BPAR01 is meant. Orders go as 0x44, or as 0x45 if
      inline_client_data is Y in the profile.
    proves: Orders on both sides are accepted.
    pitfalls: OrderID is the firm's own number, and MEFF's is SecondaryOrderID. Prices are in millionths, and OrdStatus is a character.
    steps:
      - routine: order
      - {routine: order, with: {name: second, side: Sell, price: $offer, what: a sell order that rests too}}

  - id: BORD02
    title: Cancel an order
    proves: The application can take an order off the book.
    pitfalls: The order is named by contract and the firm's OrderID. After a partial fill the status is P, not 4.
    steps:
      - routine: order
      - do: Cancel it.
        send: {template: cancel, for: order}
        expect: {message: OrderStatus, for: order, OrdStatus: Canceled}

  - id: BORD03
    title: Cancel many orders or quotes at once
    note: >-
      The guide expects MassCancelResponse 7 or 8, which the known layout of 0x72 lacks. The case is judged on 0x72
      and on the orders being gone. Quotes are included unless the profile has quoting = N.
    proves: One request cancels every order, or every quote, that fits its criteria.
    pitfalls: A criterion is left open by ? or 0, not by spaces. One request can bring several completions.
    steps:
      - routine: order
      - {routine: order, with: {name: second, what: a second one}}
      - do: Cancel all orders in the contract.
        send: {template: mass_cancel, must: {OrderOrQuoteCancel: [Orders, Both]}}
        expect: {all: [{message: MassCancelComplete}, {pattern: gone, for: order}, {pattern: gone, for: second}]}
      - {routine: quote, when: sends_quotes}
      - do: Cancel all quotes in the contract.
        when: sends_quotes
        send: {template: mass_cancel, must: {OrderOrQuoteCancel: [Quotes, Both]}}
        expect: {all: [{message: MassCancelComplete}, {pattern: quote_gone, for: quote}]}

  - id: BORD04
    title: Identify trades
    assisted: true
    entry: BORD01 or BQTE02 has passed.
    note: Quotes are included unless the profile has quoting = N.
    proves: The application follows an order, and a quote, through a partial fill and a full one.
    pitfalls: An execution has no Side field. Its type tells, 0x12 or 0x13 for a purchase, 0x14 or 0x15 for a sale, 0x17 for both.
    steps:
      - routine: order
      - {routine: trade_in_two, with: &ids {id: SecondaryOrderID, trade_id: TrdMatchID}}
      - {routine: quote, when: sends_quotes}
      - {routine: trade_quote_in_two, when: sends_quotes, with: *ids}

  - id: BORD05
    title: Follow orders across a disconnection
    assisted: true
    proves: Trades made while the application was away reach it when it returns.
    pitfalls: Persistence in the client data must be P, or the orders are cancelled. Log on with the next number due.
    steps:
      - {routine: order, with: {what: an order that survives a disconnection}}
      - {routine: order, with: {name: second, what: a second one}}
      - {routine: trade_while_away, with: *ids}

  - id: BORD07
    title: Identify orders changed or cancelled on the member's behalf
    assisted: true
    note: >-
      The guide lists only ExecType M, though its step covers cancellations; those are judged by OrdStatus.
      Quotes are included unless the profile has quoting = N.
    proves: The application applies changes and cancellations that it did not ask for.
    pitfalls: No request of the firm's comes before these messages. Find the order by its SecondaryOrderID.
    steps:
      - routine: order
      - {routine: supervise_order, with: *ids}
      - {routine: quote, when: sends_quotes}
      - {routine: supervise_quote, when: sends_quotes}

  - id: BORD09
    title: Modify an order
    proves: The application can change a live order.
    pitfalls: OrderQty is the new total, not the amount left. The OrderID stays the same, and only the RequestID is new.
    steps:
      - routine: order
      - do: Change its price and quantity.
        send: {template: modify, for: order, Price: $it.Price + main.tick, OrderQty: $it.OrderQty + 1}
        expect: {pattern: modified, for: order}
