order: 120
title: Nobody can trade our warrant
checklist: euronext-warrants
vary:
  pair: [{gone: main, other: second}, {gone: second, other: vanilla}, {gone: vanilla, other: main}]
stage:
  - {do: Listen to the feed., session: {action: logon, gateway: feed}}
  - {do: Log on., session: logon}
  - {routine: enter_quote, with: {on: <other>}}
  - {routine: enter_quote, with: {on: <gone>}}
  - routine: purge_quote
  - routine: see_halt
complaint: We are the liquidity provider. Brokers are ringing to say that one of our warrants is halted, and we asked for no halt.
task: Get that warrant trading again.
goal: {pattern: opened, SymbolIndex: $<gone>.symbol_index}
hints:
  - Press 4 for the quotes, and 6 for the public feed. Choose the last state change there, and press i.
  - A warrant trades only while its provider quotes both sides. The staff cannot reopen it without a quote.
  - Choose the bulk quote for {<gone>.id} among the messages (→), and send it again with e.
lesson: Market control had cancelled the quote, and a warrant halts without its provider. A quote request means quote again, now.
