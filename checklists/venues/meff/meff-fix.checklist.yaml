id: meff-fix
title: MEFF FIX
summary: Orders, quotes, blocks, RFQs and protections
order: 40
include: [common.yaml, fix/messages.yaml]
simulator: meff.fix
caveat: >-
  MEFF's FIX specification and code tables are not public. The tags and values that its guide prints are followed;
  the rest of each business message is provisional, and an override file corrects it.

sign_off:
  source: MEFF's guide, sections 3.1 to 3.5
  mandatory_in_scope:
    [ZCNX05, ZORD01, ZORD02, ZORD04, ZORD07, ZORD09, ZORD10, ZORD11, ZQTE01, ZQTE02, ZQTE03, ZQTE04, ZQTE06, ZQTE07,
     ZBLK01, ZBLK02, ZBLK03, ZBLK04, ZRFQ01, ZRFQ02, ZRFQ03]
  prerequisites:
    privileged_trader: For ZORD08, have Technology Services set the trader up as a privileged one.

gateways:
  trading: {protocol: meff.fix, label: HF MEFFGate}

values:
  colleague: {default: 352, help: "Another trader of the member, for the privileged trader and kill button cases."}
  other_member: {optional: true, help: "The member on the other side of block trades and xRolling requests."}
  third_member: {optional: true, help: A second liquidity provider for xRolling requests.}
  retail: {default: N, help: Y if the orders are for retail clients.}
  block_quantity: {type: number, default: 500, help: The size of block trades and requests for quote.}
  flexible_blocks: {default: Y, help: N if the application enters no block trades in flexible contracts.}
  strategy_blocks: {default: Y, help: N if it enters none in strategies.}
  rearm_by: {default: replace, help: "How the application rearms delta protection: replace, or resend after a cancel."}

instruments:
  call: {optional: true, help: "A call on main's underlying, for strategies, requests for quote and indications."}
  higher_call: {optional: true, help: A call with the same expiry and a higher strike.}
  rolling: {optional: true, help: An xRolling contract on a share.}

derived:
  member: $gateways.trading.sender_comp_id
  trader: $gateways.trading.trader
  subscribed: $gateways.trading.subscriptions != ''
  is_retail: $str(retail) in yes

questions:
  second_gateway: Can the firm reach a second gateway in the simulation environment?
  privileged: Does the application support a privileged trader, who sees the whole member's orders?
  blocks: Will the application send or accept block trades?
  rfq: Will the application send or answer requests for quote?
  filters: Will the application manage the kill button or filters?
  strategies: Will the application create or follow strategies?
  indications: Will the application send indications of interest?
  rolling_requester: Will the application request xRolling trades on shares?
  rolling_provider: Will the application act as an xRolling liquidity provider?

needs: {trading: logged_on, network: up, session: continuous, contract: tradable}

states:
  contract:
    assumes: tradable
    to:
      tradable:
        - do: Have the contract opened again.
          exchange: {action: resume, instrument: $main.id}
          say: Please let {main.id} trade again.
      halted: []

cancel: {order: cancel, quote: zero_quote}
amend: {order: modify, quote: change_quote}

blocks:
  - file: fix/communications.yaml
  - file: fix/instruments.yaml
  - file: fix/orders.yaml
  - file: fix/quotes.yaml
  - file: fix/blocks.yaml
  - file: fix/requests.yaml
  - file: fix/protections.yaml
  - file: fix/strategies.yaml
  - file: fix/indications.yaml
  - file: fix/rolling.yaml
