"""`python -m ql_ext` and the installed `ql-asian-book` hand their arguments to the compiled command."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    command = Path(__file__).with_name("ql-asian-book")
    if not command.exists():
        print(
            "ql-asian-book: this ql_ext was built without its command. On Debian, install libboost-program-options-dev "
            "libexpat1-dev libfreexl-dev libcsv-dev libzip-dev, and then ql_ext again",
            file=sys.stderr,
        )
        sys.exit(2)
    # Python ignores it, and so would the command: a closed pipe must end it quietly.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(command, [command.name, *sys.argv[1:]])


if __name__ == "__main__":
    main()
