# What the three standard checklists share. It is written for FIX 4.4 and later; fix42 lays its own patterns over it.
include: [messages.yaml]
guide: The FIX order state change matrices, and the subjects of Article 9 of MiFID II's RTS 7
counterparty: The FIX counterparty
plugin: standard.hooks

sign_off:
  mandatory_in_scope: [SES-05, SES-06, SES-07, SES-08, AMD-01, AMD-02, AMD-03, BST-01, BST-03, REC-02, REC-03, REC-06]
  prerequisites:
    rules: Get the counterparty's rules of engagement and its dictionary, and put any fields that it requires in the profile.
    session: Get the CompIDs, addresses and credentials of a test session, and check the connection ahead of the day.
    instrument: Agree an instrument to trade, its tick, and a quantity that it accepts.
    staff: Book the counterparty's staff for the assisted cases, and agree which cases are left out.

values:
  lot: {type: number, default: 100, help: "The smallest quantity to trade. An order is three lots, and a partial fill is one."}
  unknown_symbol: {default: NOSUCHSYMBOL, help: A symbol that the counterparty does not list.}
  throttle_limit: {type: number, default: 5, help: The messages a second to which the staff limit the session in the throttle case.}
instruments:
  main: {help: The instrument that the cases trade.}
instrument_fields:
  id: {help: Its Symbol (tag 55).}
  reference: {type: number, help: A price inside the spread. The cases trade within 12 ticks of it and move it if others are in the way.}
  tick: {type: number, help: The price step at that price.}
derived:
  size: $3 * lot
  two_addresses: $len(gateways.trading.addresses) > 1
  passive_buy: $main.reference - 10 * main.tick
  passive_sell: $main.reference + 10 * main.tick
  # A rehearsal does not sit through half-minute heartbeats.
  heartbeat: $gateways.trading.heartbeat if pace == 1 else 1

questions:
  amendments: Do you amend orders (OrderCancelReplaceRequest)?
  status: Do you ask for an order's status (OrderStatusRequest)?
  mass_cancel: Do you cancel many orders with one request?
  immediate: Do you send immediate-or-cancel or fill-or-kill orders?
  lasting: Do you send good-till-cancel or good-till-date orders?
  stops: Do you send stop orders?
  own_trades: May two of your own orders trade with each other in this test market?
  restatements: Can the counterparty change, suspend or reject an order after accepting it?
  corrections: Can the counterparty cancel or correct a trade?
  quotes: Do you send quotes?
  market_data: Do you take market data or instrument data on this session?
  resends: Do the sequence numbers carry on from one logon to the next, with missed messages resent?
  resets: Does the counterparty allow the sequence numbers to be reset during the day?
  cancel_on_disconnect: Do you use cancel on disconnect?
  throttle: Does the counterparty limit your message rate?
  second_address: Does the counterparty have a standby gateway or a second address to fail over to?
  hosted: Is certdesk the venue, testing a client?

needs: {trading: logged_on, instrument: trading, user: active, requests: answered, rate: unlimited, on_disconnect: keep}
states:
  instrument:
    assumes: trading
    to:
      trading:
        - do: Have trading in {main.id} resumed.
          say: Please let {main.id} trade again.
          exchange: {action: resume, instrument: $main.id}
  user:
    assumes: active
    to: {active: {routine: unsuspend}}
  requests:
    assumes: answered
    to: {answered: {routine: answer_as_usual}}
  rate:
    assumes: unlimited
    to: {unlimited: {routine: lift_throttle}}
  on_disconnect:
    assumes: keep
    to:
      keep: {routine: set_cancel_on_disconnect, with: {word: "off", enabled: "no"}}
      cancel: {routine: set_cancel_on_disconnect, with: {word: "on", enabled: "yes"}}

cancel: {order: cancel, quote: cancel_quote}
amend: {order: amend, quote: amend_quote}

blocks:
  - {title: Session, file: session.yaml}
  - {title: Orders and fills, file: orders.yaml}
  - {title: Time in force, file: time-in-force.yaml}
  - {title: Cancels, file: cancels.yaml}
  - {title: Amendments, file: amendments.yaml}
  - {title: Rejects, file: rejects.yaml}
  - {title: Order status, file: status.yaml}
  - {title: Restatements, file: restatements.yaml}
  - {title: Busts and corrections, file: corrections.yaml}
  - {title: Halts, file: halts.yaml}
  - {title: Quotes, file: quotes.yaml}
  - {title: Market data, file: market-data.yaml}
  - {title: Recovery and limits, file: recovery.yaml}
  - {title: Provoking a client, file: host.yaml}
