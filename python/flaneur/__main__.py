"""The `flaneur` command."""

import signal
import sys
from contextlib import ExitStack

from . import _native
from ._cluster import connected


def main() -> None:
    # Python's handler of Ctrl-C would wait for the command to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with ExitStack() as stack:
        status = _native.command_line(sys.argv[1:], lambda address: stack.enter_context(connected(address)))
    sys.exit(status)


if __name__ == "__main__":
    main()
