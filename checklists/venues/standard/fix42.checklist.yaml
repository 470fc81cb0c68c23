id: fix42
title: Standard FIX 4.2
summary: Sessions, order states and recovery, with any counterparty
order: 90
include: [common.yaml]
simulator: standard.fix42
gateways:
  trading: {protocol: standard.fix42}

# FIX 4.2 has no ExecType for a trade, a bust, a correction or a status. ExecTransType (20) tells them apart.
patterns:
  trades: {ExecTransType: New, ExecType: [PartialFill, Fill]}
  busted: {ExecTransType: Cancel, ExecType: ""}
  corrected: {ExecTransType: Correct, ExecType: ""}
  status: {ExecTransType: Status, ExecType: ""}
  quote_answer: {message: MassQuoteAcknowledgement}
