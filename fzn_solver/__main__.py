import sys

from fzn_solver.cli import main

sys.exit(main())
