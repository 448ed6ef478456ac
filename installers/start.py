"""What the bundle's programs run. A bundle has no Python to start, so a worker is the program itself."""

import sys

from solvers.jobs.line import WORKER_FLAG

if __name__ == "__main__":
    if sys.argv[1:] == [WORKER_FLAG]:
        from solvers.jobs.worker import main as serve

        serve()
    else:
        from desktop.cli.main import main

        sys.exit(main())
