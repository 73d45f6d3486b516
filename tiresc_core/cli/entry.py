"""Running the `tiresc` command, and its exit codes."""

import argparse
import io
import os
import re
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version

from ..errors import CaseError, NoPlanError, StoreError, TireSCError
from .parser import build_parser

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
_MOST_PROBLEMS = 200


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
        arguments = build_parser().parse_args(words, argparse.Namespace(started=time.monotonic()))
        if arguments.version:
            print(f"tiresc {version('tiresc')}")
        else:
            arguments.run(arguments)
        return 0
    except TireSCError as error:
        return _fail(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
