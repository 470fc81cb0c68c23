order: 50
title: No logon after a restore
checklist: lse-fix
vary:
  number: [48, 137, 612, 2209, 3471]
stage:
  - do: The exchange has counted the morning's messages.
    say: Set the number.
    exchange: {action: set_sequence, gateway: trading, next_in: <number>}
  - {do: The firm's store is an old one., session: {action: set_sequence, next_out: 12}}
  - {do: The firm logs on., session: logon, expect: [{message: Logout}, {line: closed}]}
complaint: Our server died, so we brought it back from a backup. Now every logon is thrown out. The password is right.
task: Get the session logged on.
goal: {line: up}
hints:
  - Read the Text of the venue's Logout, and compare it with the MsgSeqNum of our Logon.
  - The backup forgot messages that the venue has counted. FIX takes a number that is too high, and never one too low.
  - "Press # and set the next number out to <number>. Then log on with L."
lesson: The firm's outgoing number was behind. Moving it up loses nothing, where a reset also throws away what could be resent.
