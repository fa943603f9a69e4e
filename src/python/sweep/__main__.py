"""The ``sweep`` command, which is also ``python -m sweep``."""

import os
import subprocess
import sys

from ._program import locate


def main() -> None:
    command = [locate(), *sys.argv[1:]]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    # The program takes this process's place, so that a scheduler's signals reach it.
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
