"""Running the `tiresc` command, and its exit codes."""

import argparse
import gc
import io
import os
import re
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version

from ..errors import CaseError, NoPlanError, StoreError, TireSCError
from ..resources import ROOT
from .parser import build_parser

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
_MOST_PROBLEMS = 200


def _dashboard(port: int | None, *, browser: bool) -> int:
    from streamlit.web import cli as streamlit  # only this launcher in the core knows of Streamlit

    gc.set_threshold(20_000)  # at the default, a tenth of the server's time goes to collections that find little
    flags = [f"--server.port={port}"] * (port is not None) + ["--server.headless=true"] * (not browser)
    streamlit.main(["run", str(ROOT / "app.py"), *flags], standalone_mode=False)
    return 0


def _run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        print(f"tiresc {version('tiresc')}")
        return 0
    if arguments.command is None:
        return _dashboard(arguments.port, browser=not arguments.no_browser)
    if arguments.command in ("new", "suggest", "roads"):
        from . import starting

        getattr(starting, arguments.command)(arguments)
        return 0
    if arguments.command not in ("check", "convert"):
        from ..solve.pool import warm_up

        warm_up()  # before the imports below, so that the worker's run beside them
    from . import commands

    getattr(commands, arguments.command)(arguments)
    return 0


def _fail(error: TireSCError) -> int:
    lines = [f"error: {error}"]
    if isinstance(error, CaseError):
        lines = [f"warning: {w}" for w in error.warnings] + [f"error: {p}" for p in error.problems[:_MOST_PROBLEMS]]
        if len(error.problems) > _MOST_PROBLEMS:
            lines.append(f"… and {len(error.problems) - _MOST_PROBLEMS:,} more errors")
    print("\n".join(lines), file=sys.stderr)
    if isinstance(error, NoPlanError):
        return NO_PLAN
    return BAD_INPUT if isinstance(error, CaseError | StoreError) else FAILED


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would choke on β or a Persian name
    # argparse would take a list such as -20,0,20 for a flag; a leading space stops that.
    words = [
        f" {word}" if re.match(r"-[\d.].*[,%]", word) else word for word in (sys.argv[1:] if argv is None else argv)
    ]
    try:
        return _run(build_parser().parse_args(words, argparse.Namespace(started=time.monotonic())))
    except TireSCError as error:
        return _fail(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
