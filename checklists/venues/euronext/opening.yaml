section: Unit 07
cases:
  - id: U07.1
    title: The provider is absent at the opening
    proves: With no quote, the provider is warned twice and the instrument halts, even though brokers' orders cross.
    pitfalls: The brokers' orders stay in the book. They trade as soon as a quote arrives that allows their price.
    steps:
      - {routine: cross_orders, with: {sell_at: main.reference, buy_at: main.reference}}
      - do: Find the brokers' orders in the public book, without the provider.
        expect:
          pattern: best_level
          BidPrice: $main.reference
          AskPrice: $main.reference
          QuoteCondition: [Neither, {absent: true}]
          means: 140 for {symbol()} with both sides at {main.reference} and no provider
        or_confirm: Does the public feed (140) show the brokers' orders in {symbol()}, with no provider?
      - routine: near_opening
      - routine: open_unquoted

  - id: U07.2
    title: The opening price is inside the quote
    note: The script does not say which message gives the indicative price. It is read from 530.
    proves: With the provider present, the instrument opens at the brokers' own price and the quote is untouched.
    pitfalls: The opening is told on the public feed alone. The private session says nothing.
    steps:
      - routine: enter_quote
      - routine: open_inside

  - id: U07.3
    title: The opening price is outside the quote
    evident: "$any([q.get('BidPrice', 0) > quote.OfferPx for q in messages('Quotes', 'feed')])"  # a limit order, not a market order
    note: The script does not say which message gives the indicative price. It is read from 530.
    proves: A price beyond the offer is brought back to the offer, and the provider trades there.
    pitfalls: No request for execution comes at an opening. The quote that stands in the call is firm.
    steps:
      - routine: enter_quote
      - routine: cross_orders
        do: Have two brokers enter orders that cross above the offer.
        with: {sell_at: quote.OfferPx + 2 * main.tick, buy_at: quote.OfferPx + 4 * main.tick, buy: quote.OfferSize + size}
      - {routine: see_opening_price, with: {price: quote.OfferPx}}
      - routine: open_group
        with: {do: "Let the group open, and be filled at the offer.", then: {pattern: offer_filled, for: quote}}
      - do: See the instrument open, and the offer leave the public book.
        expect:
          all:
            - opened
            - {pattern: best_level, QuoteCondition: {not: [Ask, Both]}, AskPrice: {not: $quote.OfferPx}, means: 140 without the provider's offer}
        or_confirm: Did the public feed show {symbol()} opening (505), and the provider's offer gone (140)?

  - id: U07.4
    title: A market order takes the whole offer at the opening
    evident: "$any([q.QuoteNumber == 1 and q.BidSize > 0 and not q.get('BidPrice') for q in messages('Quotes', 'feed')])"  # a bid with no price
    note: The script's "505 type R" is read as the halt reason R. It quotes a size of 1,000, which is the default here. The indicative price (530) is checked too.
    proves: The instrument opens, trades the provider's whole offer, and halts again with a quote request.
    pitfalls: The opening and the halt come within moments. Software that keeps only the first thinks that it is trading.
    steps:
      - routine: enter_quote
      - do: Have a broker enter a market order for the whole offer.
        exchange: {action: broker_order, instrument: $symbol(), side: Buy, quantity: $quote.OfferSize}
        say: Please enter a market order to buy {quote.OfferSize} of {symbol()}.
        sets: {brokers: present}
      - {routine: see_opening_price, with: {price: quote.OfferPx}}
      - routine: open_group
        with: {do: "Let the group open, and be filled in full.", then: [{pattern: offer_filled, for: quote}, matched]}
      - do: See the instrument open and then halt, with nothing on offer.
        expect: {all: [[opened, halted], offer_gone]}
        or_confirm: Did the public feed show {symbol()} opening and then halting (505), with no offer left (140)?
        sets: {brokers: none}

  - id: U07.5
    title: Market control cancels the quote after the opening
    note: The script's "505 type R" is read as the halt reason R. The indicative price (530) is checked too.
    proves: An instrument that opened normally halts as soon as the staff cancel the provider's quote.
    pitfalls: A quote entered in the call carries over into continuous trading. It need not be sent again.
    steps:
      - routine: enter_quote
      - routine: open_inside
      - routine: purge_quote
      - routine: see_halt
