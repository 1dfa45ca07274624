"""Start torusgui from a checkout. The first run sets up a private environment. Takes the arguments of `torusgui`."""

import sys

from tools import environment

if __name__ == "__main__":
    environment.enter("app")
    from torusgui.cli import main

    sys.exit(main(install=environment.install_packages))
