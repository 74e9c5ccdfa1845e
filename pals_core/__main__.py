import sys

from pals_core.cli import main

sys.exit(main())
