"""The `manet-cache` that pip puts on the path."""

import os
import sys

from ._command import PROGRAM


def main() -> None:
    os.execv(PROGRAM, ["manet-cache", *sys.argv[1:]])


if __name__ == "__main__":
    main()
