"""The commands. Each module has `register`, and is imported only when one of its commands is run."""

SUMMARIES = {
    "open": "open the app, on a checklist or an earlier run",
    "explore": "open a free desk, to send anything to a venue",
    "list": "list the checklists, or one's cases",
    "profile": "write a commented profile to fill in",
    "agenda": "list what the exchange's staff will be asked to do",
    "check": "try a profile's gateways before the call",
    "password": "keep a gateway's password in the system's keyring",
    "sequence": "show or set the stored sequence numbers",
    "run": "run cases without a screen",
    "sim": "serve the simulator on loopback until stopped",
    "seat": "play the exchange's staff on a running certdesk sim",
    "runs": "list the stored runs",
    "report": "write the report of one run or several",
    "verify": "check that a run is as it was recorded",
    "compare": "compare two runs, case by case",
    "watch": "stand between your application and the venue, and judge it",
    "host": "be the venue, and judge the client that connects",
    "decode": "print the messages in a log or capture",
    "grade": "judge a log or capture",
    "export": "write a run's traffic as pcap or as a FIX log",
    "drills": "list the training drills with progress, or open one",
    "explain": "say what a case, message, field or code means",
    "layout": "write a message's layout, or correct it from the venue's table",
    "script": "import a counterparty's test script from a spreadsheet, or write results into it",
    "schema": "print the JSON Schema of a checklist file, for an editor",
}
"""What `certdesk --help` lists, in its order."""

MODULES = {"agenda": "profile", "password": "session", "sequence": "session"}
"""The commands whose module has another name."""
