"""The `windmoor` command, as the package installs it."""

import signal
import sys

from ._native import command_line


def main() -> int:
    # Python's own handler would wait for the command to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command_line(["windmoor", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
