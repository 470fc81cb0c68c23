id: euronext-warrants
title: Euronext warrants
summary: Bulk quotes as a liquidity provider, on FIX 4.2
order: 60
guide: New Warrants Market Model test script, FIX 4.2, version 1.0, October 2009
counterparty: Euronext Customer Technical Support
caveat: >-
  The script dates from 2009, and Optiq has since replaced its UTP platform. It gives no tags for the seven provider
  messages, so theirs are provisional. The feed's layouts come from other exchanges' editions. None of this has been
  tried against Euronext.
simulator: euronext.warrants
plugin: euronext.hooks
include: [parts.yaml]

sign_off:
  source: The test script's preparation and completion criteria
  prerequisites:
    session: Ask Customer Technical Support for a monitored session on the EUA platform.
    instruments: Agree at least two instruments with the staff, with the firm as their liquidity provider.
    empty_books: Have the staff check that those instruments are empty and open for trading.
    answer_time: Ask how many seconds are allowed for answering a request for execution.
  confirmations:
    U02.7: A change to a quote must give both the price and the size, and our application reads the refusal of one that does not.
    U03.5: Two brokers can trade with each other, provided that the price is within the provider's quote.
    U04.6: A one-side-only period can start only while the provider has no quote in the instrument.
    U07.1: An instrument whose provider has no quote at the opening is halted for that reason.
    U07.2: The instrument opens because the provider is present and the indicative price lies within its quote.
    U07.3: Orders priced beyond the provider's quote trade at the price of that quote.

gateways:
  trading: {protocol: euronext.fix, label: the provider's session}
  feed: {protocol: euronext.feed, label: the public feed, optional: true, feed: true}
  drop_copy: {protocol: euronext.fix, label: the drop copy, optional: true}

values:
  size: {type: number, default: 1000, help: The size of each side of a quote.}
  answer_seconds: {type: number, default: 3, help: The time allowed to answer a request for execution. Ask the staff.}
instruments:
  main: {help: "A leverage product that the firm provides, with an empty book."}
  second: {help: Another leverage product.}
  vanilla: {help: A plain vanilla warrant or an investment product.}
instrument_fields:
  id: {help: The instrument's trading code (tag 55).}
  reference: {type: number, help: "A price on a tick, at least five ticks above zero. Quotes stand two ticks either side."}
  tick: {type: number, default: 0.01, help: The price step.}
  symbol_index: {type: number, optional: true, help: The instrument's number in the public feed.}

questions:
  leverage: Does the firm provide liquidity in leverage products?
  one_side: Will it use one-side-only periods?

needs: {feed: logged_on, trading: logged_on, brokers: none, phase: continuous, period: none}

states:
  brokers:
    assumes: none
    to:
      none:
        - do: Have the staff empty the books.
          exchange: clear_broker_orders
          say: Please cancel the orders that you entered in our instruments.
  phase:
    assumes: continuous
    to:
      call:
        - do: Have the group put into its call.
          exchange: {action: phase, instrument: $main.id, phase: call}
          say: Please put the group of {main.id} into its call.
      continuous:
        - do: Have the group opened.
          exchange: {action: phase, instrument: $main.id, phase: continuous}
          say: Please open the group of {main.id} for continuous trading.
  period:
    assumes: none
    to:
      none:
        - {do: End the last one-side period by quoting both sides., send: bulk_quote, expect: accepted}
        - do: Cancel that quote.
          send: {template: bulk_quote, NoQuoteEntries: [{Symbol: $main.id}]}
          expect: accepted

cancel: {quote: cancel_quote, order: cancel_order}
amend: {quote: change_quote}

blocks:
  - {title: Quote requests, file: quote-requests.yaml}
  - {title: Bulk quotes, file: bulk-quotes.yaml}
  - {title: Requests for execution, file: executions.yaml, assisted: true, scope: leverage}
  - {title: One-side periods, file: one-side.yaml, scope: one_side}
  - {title: Opening, file: opening.yaml, assisted: true, needs: {phase: call}}
