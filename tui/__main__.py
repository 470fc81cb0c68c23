import sys

from tui.cli.dispatch import main

sys.exit(main())
