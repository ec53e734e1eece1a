"""The `movant` command."""

import os
import signal
import sys

from . import _core


def main() -> None:
    for number in (signal.SIGINT, signal.SIGPIPE):
        signal.signal(number, signal.SIG_DFL)
    sys.exit(_core.main([b"movant", *map(os.fsencode, sys.argv[1:])]))


if __name__ == "__main__":
    main()
