# MEFF's FIX order entry. The keys are explained in docs/simulator.md.
adds_to_fills: {TrdType: Regular}
optional: [Text, Price, TradeMatchID, OrdType, TimeInForce]
# MEFF has no expiry within the day: what cannot stay is cancelled.
reported_as: {Expired: Canceled}
