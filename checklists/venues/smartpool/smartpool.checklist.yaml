id: smartpool
title: SmartPool UTP-Direct
summary: The dark book, from logon rejects to a failover
order: 70
guide: SmartPool Conformance Test Guide, Member Access using UTP-Direct, version 1.0, September 2009
counterparty: NYSE Euronext SmartPool
caveat: >-
  SmartPool's message layouts are not public. The session messages follow one third-party implementation for
  Euronext's cash markets. Every order, reply and drop-copy layout is provisional in whole or in part, and none
  has been tried against the real venue. Correct them with an override file before you connect to one.
simulator: smartpool.venue
plugin: smartpool.hooks
include: [parts.yaml]

sign_off:
  source: The conformance guide's preparation for each cycle
  mandatory_in_scope:
    [C01.3, C05.conn-2b, C05.bureau-1a, C05.bureau-1b, C05.bureau-2a, C05.bureau-2b, C05.bureau-3, C05.regular-2a,
     C05.regular-2b, C05.regular-3a, C05.regular-3b, P01.12, P02.7b, P03.1, P03.2, P04.1, P04.2, P04.3]
  prerequisites:
    connections: Check that each SLE can log on, and leave it logged off for the first cycle.
    set_up: Agree with the exchange how the SLE is set up, and whether its ClOrdIDs start with an instance.
    bureau_prefix: As a service bureau, have the exchange configure the firm's ClOrdID prefix.
    membership: Have the member registered on both SmartPool and the lit market, and authorised on NYSE Arca Europe if it trades there.
    instruments: Agree two open securities with the exchange, one with Euronext as its primary market and one without.
  confirmations:
    T04.3b: An IOC peg is removed when nothing rests on the other side.

gateways:
  trading: {protocol: smartpool.direct, label: trading}
  twin: {protocol: smartpool.direct, label: the second line, optional: true, same_as: trading}
  second: {protocol: smartpool.direct, label: the other SLE, optional: true}
  drop_copy: {protocol: smartpool.direct, label: drop copy, optional: true}
  fix: {protocol: smartpool.fix, label: FIX, optional: true}
  bureau: {protocol: smartpool.direct, label: the bureau's SLE, optional: true}
  bureau_fix: {protocol: smartpool.fix, label: the bureau's FIX, optional: true}

instruments:
  main: {help: "A SmartPool instrument for the pegs, with Euronext as its primary market."}
  crossing: {help: "A SmartPool instrument for the calls, with another primary market. It takes four decimals."}
  stepped: {help: A SmartPool instrument whose tick table gives four decimals near its reference., optional: true}
  euronext: {help: An instrument on Euronext's lit market., optional: true}
  arca: {help: An instrument on NYSE Arca Europe., optional: true}
instrument_fields:
  id: {help: The Symbol. On SmartPool it starts with SP and is not the ISIN.}
  reference: {type: number, help: About where it trades.}
  tick: {type: number, default: 0.01, help: The price step of a lit instrument.}
  mic: {default: "", help: The market's code. Left empty it is not sent.}
  miq: {type: number, default: 1, help: The step of a minimum quantity.}
  tick_table: {optional: true, help: 'Each band as from:tick, such as "0:0.0001 1:0.0005".'}
values:
  size: {type: number, default: 1000, help: The quantity of an order. Half of it must be a valid quantity too.}
  stranger: {default: "99999999", help: A member code that the trading connection may not use.}
  other_client: {optional: true, help: A second member that the bureau routes for.}
  utc_offset: {type: number, default: 0, help: The hours by which the venue's ExpireTime is ahead of UTC.}
  gtt_seconds: {type: number, default: 20, help: How long an order that is meant to lapse lives.}
  stream_rate: {type: number, default: 10, help: Orders a second while waiting for the failover.}
  stream_limit: {type: number, default: 600, help: The most orders to send while waiting for it.}
derived:
  half: $size // 2
  several_markets: $has('euronext') or has('arca')
  three_decimals: $round(crossing.reference, 2) + 0.005
  four_decimals: $round(crossing.reference, 2) + 0.0025

questions:
  regular: Do you connect as a member, with regular access?
  bureau: Do you connect as a service bureau, for other members?
  several_sles: Do you own more than one SLE?
  drop_copy: Do you take a drop copy?
  fix: Do you amend orders over FIX 4.2 that were entered over UTP-Direct?
  liquidity_provider: Are you a liquidity provider?
  multi_market: Does this SLE also trade on Euronext's lit market or NYSE Arca Europe?

# A bureau may give one SLE as both `trading` and `bureau`, so the two are never logged on together.
needs: {trading: logged_on, bureau: logged_off, book: empty, status: open, reserved: no}
states:
  phase:
    assumes: continuous
    to:
      continuous: {routine: phase, with: {phase: continuous, words: continuous trading}}
      auction_call: {routine: phase, with: {phase: auction_call, words: an auction call}}
      vwap_call: {routine: phase, with: {phase: vwap_call, words: the VWAP call}}
  stepped_phase:
    assumes: continuous
    to:
      continuous: {routine: phase, with: {on: stepped, phase: continuous, words: continuous trading}}
      auction_call: {routine: phase, with: {on: stepped, phase: auction_call, words: an auction call}}
  status: {assumes: open, to: {open: {routine: status, with: {status: open}}}}
  reserved:
    assumes: no
    to:
      no: {routine: status, with: {on: crossing, status: open}}
      yes: {routine: status, with: {on: crossing, status: reserved}}
  book:
    assumes: empty
    to:
      empty:
        - do: Have the staff's orders taken out of the book.
          say: Please take your orders out of {main.id} and {crossing.id}.
          exchange: clear_liquidity

cancel: {order: cancel}
amend: {order: amend}

blocks:
  - {title: Connectivity, file: connectivity.yaml, mandatory: true}
  - {title: ClOrdID, file: client_ids.yaml, mandatory: true, section: C05}
  - {title: Unsolicited, file: unsolicited.yaml, mandatory: true, section: P01}
  - {title: Replies and routing, file: solicited.yaml, mandatory: true}
  - {title: Order entry, file: entry.yaml, mandatory: true}
  - {title: Validity, file: validity.yaml, mandatory: true, section: T03}
  - {title: Prices, file: prices.yaml, mandatory: true}
  - {title: Accounts and minimums, file: conditions.yaml, mandatory: true}
  - {title: Failover, file: failover.yaml, mandatory: true, section: H01}
