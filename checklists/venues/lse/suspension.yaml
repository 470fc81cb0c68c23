# The steps of a suspension, which all three checklists repeat on each of their gateways.
derived:
  gateway_names: {trading: trading, post_trade: post trade, drop_copy: drop copy, recovery: recovery, replay: replay}

routines:
  unsuspend:
    - do: Have the suspension on {gateway_names.<gateway>} lifted.
      say: Please lift the suspension of {gateways.<gateway>.user}.
      exchange: {action: unsuspend, gateway: <gateway>}
      sets: {<gateway>_user: active}
  refused_while_suspended:
    - do: Have the user suspended on {gateway_names.<gateway>}.
      say: Please suspend {gateways.<gateway>.user}.
      exchange: {action: suspend, gateway: <gateway>}
      sets: {<gateway>_user: suspended}
    - do: Try to log on to {gateway_names.<gateway>}, and read the reason for the refusal.
      session: {action: logon, gateway: <gateway>}
      expect: <refusal>
      record:
        - {Gateway: $gateway_names.<gateway>, User: $gateways.<gateway>.user, Channel: "$gateways.<gateway>.get('channel', '')", Refused at: $now()}
        - SessionStatus
        - LogonStatus
        - LoginStatus
        - Text
    - do: Make no further try.
      expect: {silence: 9, line: connected, gateway: <gateway>}
    - {routine: unsuspend}
  suspension:
    - {routine: refused_while_suspended}
    - do: Log on to {gateway_names.<gateway>}.
      session: {action: logon, gateway: <gateway>}
      record: {Logged on at: $now()}
