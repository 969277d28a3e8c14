import sys

from opsem.cli import main

sys.exit(main())
