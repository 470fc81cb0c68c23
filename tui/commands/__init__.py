"""One module for each command. `tui.cli` finds them."""
