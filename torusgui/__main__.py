import sys

from torusgui.cli import main

sys.exit(main())
