# Brokers' orders on Euronext's FIX 4.2 gateway. The keys are explained in docs/simulator.md.
adds: {ExecutionReport: {Rule80A: Client}}
optional: [Text, Price]
