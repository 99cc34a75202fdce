"""The `ffss` command."""

import argparse
import io
import os
import sys
from pathlib import Path
from typing import NoReturn

from ..files.writing import write_template
from ..model.errors import InputError
from ..pipeline import NotebookError
from . import solve


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="ffss", description="Flexible flow shop scheduling.")
    commands = parser.add_subparsers(dest="command", required=True)

    add = commands.add_parser(
        "reproduce", help="run the notebooks", allow_abbrev=False
    ).add_argument
    add("--out", type=Path, default=Path("output"), metavar="DIR",
        help="where notebooks/ and results/ go (default: output)")  # fmt: skip
    add("--only", action="extend", nargs="+", default=[], metavar="NN",
        help="numbers, or course for 21 to 24 (default: 01 to 10); each runs alone")  # fmt: skip
    add("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"),
        help="set a parameter in every notebook that has it; write lists as 8,12")  # fmt: skip
    add("--html", action="store_true", help="also write linked pages into DIR/html")

    solve.declare(commands.add_parser("solve", help="schedule a shop", allow_abbrev=False))

    add = commands.add_parser("template", help="write an example shop to fill in").add_argument
    add("file", type=Path, help="a new .csv or .xlsx file")
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run a command. Exit with 2 for bad input, 1 for a failed notebook and 130 for Ctrl-C."""
    options = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the terminal's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if options.command == "solve":
            solve.run(options)
        elif options.command == "template":
            write_template(options.file)
            print(f"Wrote {options.file}. Put your own orders in it, and give it to ffss solve.")
        else:
            from ..pipeline.reproduce import reproduce

            reproduce(options.out, options.only, options.p, options.html)
        sys.stdout.flush()
    except (InputError, NotebookError) as error:
        print(f"ffss: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("ffss: interrupted; the files written so far are whole", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
