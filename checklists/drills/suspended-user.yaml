order: 10
title: Thrown off, and kept off
checklist: lse-fix
vary:
  gateway: [trading, post_trade, drop_copy]
stage:
  - {do: Log on., each: [trading, post_trade, drop_copy], session: {action: logon, gateway: <each>}}
  - do: The user is suspended.
    say: Suspend the user.
    exchange: {action: suspend, gateway: <gateway>}
    expect: {line: closed, gateway: <gateway>}
  - do: The firm tries again.
    session: {action: logon, gateway: <gateway>}
    expect: {pattern: fix_locked_out, gateway: <gateway>}
complaint: One of our three sessions went down and will not come back. We have changed nothing, and the other two are fine.
task: Get all three sessions logged on.
goal: {line: up, gateway: <gateway>}
hints:
  - The top line shows which gateway is down. Choose the venue's last Logout there, and press i.
  - SessionStatus 6 is the exchange's doing. No password or sequence number will help.
  - Press k for the exchange's seat, click the <gateway> user and press s. Back on the firm's side, L logs it on.
lesson: The exchange had suspended the user. Only its staff can lift that, so ring them early and stop retrying.
