"""One module for each command. `tui.cli.dispatch` finds them."""
