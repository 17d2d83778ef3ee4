"""The `xscs` program."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the program with this process's arguments, and give its exit status."""
    # Python's handler only sets a flag, which the program would never look at.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_program(["xscs", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
