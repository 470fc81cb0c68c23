"""Deciding from a run's events whether each step of a case passed.

The judge has no sockets, widgets or clock. It is given an attempt's steps and values, and then its events
one at a time, each just after the order state has taken it. The same events always give the same verdict,
so a stored attempt can be judged again (`replay`).

One step is open at a time (`open_step`), and moves through the states in `states`. It passes when its action
has taken place and its expectation is met. The action shows as the firm's request on the wire or, where
the wire cannot show it, as an event that the runner records. The expectation is a tree of nodes
(`expectations`) that are offered each event until one takes it. An event that no node takes is kept,
because the next step may want it: a fill can come before the step that looks for it.

A step fails when a node is broken, when a message that it took contradicts the order, when the venue
refuses the request or the connection is lost, or when the runner records that time ran out. If the cause
is the market or the set-up, and not the firm or the venue, the case is blocked instead (`interference`).

`Judge` is for attempts in which certdesk sends. `passive.PassiveJudge` is for another program's traffic.
"""
