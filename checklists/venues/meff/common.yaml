# What the FIX and binary checklists share: the member's profile, prices, and the staff's settings.
guide: MEFF, Simulation Environment and MiFID II/MiFIR Conformance Testing, April 2023
counterparty: MEFF simulation environment

sign_off:
  prerequisites:
    notice: Ask MEFF's Technology Services for the test at least 15 days before it is to begin.
    blocks: Decide which blocks of tests to present. The application may use only those in production.
    user_codes: Get the member and trader codes for the simulation environment.
    network: Reach the simulation environment, by the secondary line or by VPN.
    hours: Plan for a day on the simulation calendar, within its trading hours of 8:30 to 16:31 CET.

values:
  account: {help: The account that orders and quotes are booked to.}
  capacity: {default: Principal, help: "How the member deals: Principal, Agent or MatchedPrincipal."}
  client: {type: number, default: 0, help: The client's MiFID II short code; 0 for none.}
  decision_maker: {type: number, help: The short code of the person or algorithm that decides to trade.}
  executor: {type: number, help: The short code of the person or algorithm that works the orders.}
  dea: {default: N, help: Y if the orders come through direct electronic access.}
  liquidity_provision: {default: N, help: Y if the orders and quotes are part of a market-making activity.}
  algorithmic: {default: N, help: Y if an algorithm makes the orders.}
  self_match_id: {type: number, default: 1, help: The id that keeps the member's orders from trading with each other.}
  quoting: {default: Y, help: "N if the application sends no quotes, which leaves them out of the order cases."}
  quantity: {type: number, default: 10, help: The size of each order and of each side of a quote; at least 2.}

instruments:
  main: {help: A future with a quiet book in which the member may trade and quote.}

instrument_fields:
  id: {help: The contract's symbol.}
  reference: {type: number, help: A price near the middle of the book. The cases move it if others are in the way.}
  tick: {type: number, help: The smallest price step.}
  underlying: {default: "", help: "The code of the underlying, for protections and filters."}

derived:
  yes: $['Y', 'y', 'Yes', 'yes', 'True', 'true', '1']
  is_dea: $str(dea) in yes
  provides_liquidity: $str(liquidity_provision) in yes
  is_algorithmic: $str(algorithmic) in yes
  sends_quotes: $str(quoting) in yes
  bid: $main.reference - 5 * main.tick
  better_bid: $main.reference - 4 * main.tick
  offer: $main.reference + 5 * main.tick
  better_offer: $main.reference + 4 * main.tick
  part: $quantity // 2
  rest: $quantity - part
  # Below what will trade, since no source says whether reaching the limit trips it, or only passing it.
  delta_limit: $max(part - 1, 1)

questions:
  orders: Will the application send orders?
  quotes: Will the application send quotes?
  delta_protection: Does the application use delta protection?

states:
  network:
    assumes: up
    to:
      up: [{do: Have the outage ended., exchange: end_outage, say: Please end the network outage.}]
      down: []
  session:
    assumes: continuous
    to:
      continuous:
        - do: Have the market put back into continuous trading.
          exchange: {action: session_phase, phase: continuous}
          say: Please return the market to continuous trading.
      disorderly: []

routines:
  log_on_at:
    - do: Log on at the <address> address.
      session: {action: logon, address: <address>}
      expect: [{role: logon, refused: false}, {line: up, address: <address>}]
  log_out:
    - do: Log out.
      session: logout
      expect: [{role: logout}, {line: closed}]
  change_gateway:
    - {routine: log_on_at, with: {address: primary}}
    - routine: log_out
    - {routine: log_on_at, with: {address: secondary}}
  outage:
    - do: Have the gateway cut off from the central system.
      exchange: outage
      say: Please simulate a network outage.
      sets: {network: down}
      expect: {message: NetworkStatus, <field>: Down}
    - do: Send nothing until the link is back.
      exchange: end_outage
      say: Please end the network outage.
      sets: {network: up}
      allows: drop
      expect: {message: NetworkStatus, <field>: Connected}
  session_change:
    - do: Have the session's status changed, and see it announced.
      when: subscribed
      exchange: {action: session_phase, phase: volatility_auction}
      say: Please simulate disorderly trading conditions by changing the session's status.
      sets: {session: disorderly}
      expect:
        message: TradingSessionStatus
        TradSesStatus: {present: true}
        TradingSessionSubID: {present: true}
        check: (message.TradSesStatus, message.TradingSessionSubID) != ('Open', 'Continuous')
        means: a session status other than open for continuous trading
      record: [TradSesStatus, TradingSessionSubID]
    - do: Have the session's status changed.
      when: not subscribed
      exchange: {action: session_phase, phase: volatility_auction}
      say: Please simulate disorderly trading conditions by changing the session's status.
      sets: {session: disorderly}
    - do: Find the change in the firm's other source.
      when: not subscribed
      confirm: Did the firm's other source show the session's new status?
  trade_in_two:
    - do: Have part of the order traded.
      exchange: {action: trade_against, order_id: $order.<id>, quantity: $part}
      say: Please trade {part} against order {order.<id>}.
      expect: {pattern: part_fill, for: order}
      record: [<trade_id>]
    - do: Have the rest traded.
      exchange: {action: trade_against, order_id: $order.<id>}
      say: Please trade the remaining {rest} of order {order.<id>}.
      expect: {pattern: last_fill, for: order}
      record: [<trade_id>]
  trade_quote_in_two:
    - do: Have part of the quote's bid traded.
      exchange: {action: trade_quote, instrument: $main.id, side: Buy, quantity: $part}
      say: Please sell {part} to our quote in {main.id}.
      expect: {pattern: part_fill, for: quote}
      record: [<trade_id>]
    - do: Have the rest of the bid traded.
      exchange: {action: trade_quote, instrument: $main.id, side: Buy}
      say: Please sell another {rest} to our quote in {main.id}.
      expect: {pattern: last_fill, for: quote}
      record: [<trade_id>]
  trade_while_away:
    - do: Drop the line without logging out.
      session: drop
    - do: Have the first order traded in full.
      exchange: {action: trade_against, order_id: $order.<id>}
      say: We are disconnected. Please trade all of order {order.<id>}.
    - do: Have the second traded in part.
      exchange: {action: trade_against, order_id: $second.<id>, quantity: $part}
      say: Please trade {part} against order {second.<id>}.
    - do: Log on again, resuming after the last message received.
      session: logon
      expect:
        - {role: logon, refused: false}
        - all: [{pattern: whole_fill, for: order}, {pattern: part_fill, for: second}]
      record: [<trade_id>]
  supervise_order:
    - do: Have Market Supervision change the order.
      exchange: {action: modify_order, order_id: $order.<id>, quantity: $part}
      say: Please reduce order {order.<id>} to {part} on our behalf.
      expect: {pattern: modified, for: order, OrderQty: {optional: $part}}
    - do: Have Market Supervision cancel it.
      exchange: {action: cancel_order, order_id: $order.<id>}
      say: Please cancel order {order.<id>} on our behalf.
      expect: {pattern: gone, for: order}
  supervise_quote:
    - do: Have Market Supervision cancel the quote.
      exchange: {action: cancel_quote, instrument: $main.id}
      say: Please cancel our quote in {main.id} on our behalf.
      expect: {pattern: quote_gone, for: quote}
  trip_delta_protection:
    - do: Have enough traded to trip delta protection, which pulls the quote.
      exchange: {action: trade_quote, instrument: $main.id, side: Buy, quantity: $part}
      say: Please sell {part} to our quote in {main.id}, to trip delta protection.
      expect: {for: quote, all: [{pattern: fill, total: {LastQty: {at_least: $delta_limit}}}, quote_gone]}
