# Why MEFF refuses, cancels or moves an order. The codes are the binary protocol's; on FIX they are provisional.
fields:
  OrdRejReason:
    help: Why the order was refused or cancelled, or why it lost its place in the queue.
    codes: &reasons
      1: Trader | The trader asked for it.
      3: Supervisor | A supervisor did it.
      4: QuantityBelowFilled | The new quantity is no more than has already filled.
      5: NotImmediate | The order had to trade at once and could not.
      6: ContractNotLive | The contract is not live, or not open to this member.
      7: Limits | A limit would be broken.
      8: MarketState | The market is in no state for it.
      9: BadData | A field holds something that makes no sense.
      B: PriceFilter | The price is outside the price filter.
      C: VolumeFilter | The quantity is above the volume filter.
      D: ClearingMember | The clearing member's state forbids it.
      E: Disconnected | The trader's connection ended.
      F: NoQuoteParameters | The trader has registered no quote parameters.
      G: Permissions | The trader may not do this.
      H: BadID | The order or quote id is unknown or already in use.
      I: DeltaVolume | Delta protection tripped on the number of contracts traded.
      J: DeltaAbsolute | Delta protection tripped on the absolute delta.
      K: DeltaAccumulated | Delta protection tripped on the accumulated delta.
      L: PriceChanged | A new price cost the order its place.
      M: VolumeRaised | A larger quantity cost the order its place.
      N: AccountChanged | A new client, account or capacity cost the order its place.
      O: VolatilityFilter | The order would set off a volatility auction.
      P: PriceAndVolumeChanged | A new price and quantity cost the order its place.
      Q: QuoteReplaced | A newer quote took this one's place.
      R: PriceAndAccountChanged | A new price and account cost the order its place.
      S: VolumeAndAccountChanged | A new quantity and account cost the order its place.
      T: PriorityKept | The order changed and kept its place.
      U: Activated | A stop or at-close order came to life.
      V: NotInPit | The member does not belong to this pit.
      W: NoPrices | There are no prices against which to work the order.
      X: ValidityEnded | The order's time ran out.
      Y: Refilled | A new slice of the order is on show.
      Z: Other | None of the listed causes.
      b: MinimumVolume | The minimum quantity could not be met.
      c: PriceForSize | The price does not fit the order's size class.
      d: LotSize | The quantity is not a whole number of lots.
      e: WouldStartAuction | The order would start an auction.
      g: BadPrice | The price or the trigger is not valid.
      h: BadVolume | The quantity is not valid.
      i: BadDate | The date is not valid.
      k: ContractState | The contract is in no state for it.
      l: IntradayLimit | The account's intraday futures position would pass its limit.
      m: KillButton | The kill button has been pressed for this trader or member.
      n: HftLimit | The limit on contracts matched by a high-frequency trader was reached.
      o: SelfMatch | The order would trade with one that has the same self-match id.
      p: AuctionPriceLeft | An order at the auction price was left over when the auction ended.
      q: VolumeCap | A volume cap applies.
      x: RecordKeeping | The MiFID II record-keeping fields are wrong for this member.
  CxlRejReason:
    help: Why the cancel or amendment was refused.
    only: [1, 3, 4, 6, 7, 8, 9, B, C, D, G, H, O, Z, c, d, e, g, h, i, k, l, m, n, o, x]
    codes: *reasons
