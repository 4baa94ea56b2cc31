"""`python -m phlox` is the `phlox` command."""

import sys

from phlox.cli.main import main

sys.exit(main())
