# A trade's id is a number on the binary gateways and ten characters on the FIX ones.
encoding:
  other_forms:
    TradeMatchID: {of: DecimalTVTIC, digits: GHIJKLMNOPQRSTUVWXYZ0123456789ABCDEF, width: 10}

fields:
  DecimalTVTIC: {type: int, help: "The trade's id as a number: Trade Match ID on the native gateway, Trade ID on GTP."}
  TradeMatchID: {help: "The same trade id in base 36, as FIX writes it. The post-trade gateway wants this form."}
