# SmartPool's FIX 4.2 order entry. The keys are explained in docs/simulator.md.
optional: [Price]
# A peg that waits outside its limit is still a live order here.
reported_as: {Expired: Canceled, Suspended: New}
unreported: [Suspended, Released, Restated]
