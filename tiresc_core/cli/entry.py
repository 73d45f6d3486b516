"""Running the `tiresc` command, and its exit codes."""

import argparse
import io
import logging
import os
import re
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version

from .. import logs
from ..errors import CaseError, NoPlanError, StoreError, TireSCError
from .parser import VERBOSE, build_parser

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
_MOST_PROBLEMS = 200
_NEGATIVE_LIST = re.compile(r"-[\d.].*[,%]")  # such as -20,0,20


def _problem_lines(error: CaseError) -> list[str]:
    lines = [f"warning: {warning}" for warning in error.warnings]
    lines += [f"error: {problem}" for problem in error.problems[:_MOST_PROBLEMS]]
    if len(error.problems) > _MOST_PROBLEMS:
        lines.append(f"… and {len(error.problems) - _MOST_PROBLEMS:,} more errors")
    return lines


def _fail(error: TireSCError) -> int:
    lines = _problem_lines(error) if isinstance(error, CaseError) else [f"error: {error}"]
    print("\n".join(lines), file=sys.stderr)
    if isinstance(error, NoPlanError):
        return NO_PLAN
    if isinstance(error, CaseError | StoreError):
        return BAD_INPUT
    return FAILED


def _run(words: Sequence[str]) -> None:
    started = time.monotonic()
    logs.start(logging.DEBUG if VERBOSE in words else logging.INFO)
    # argparse would take a list that starts with a minus for a flag; a leading space stops that.
    words = [f" {word}" if _NEGATIVE_LIST.match(word) else word for word in words]
    arguments = build_parser().parse_args(words, argparse.Namespace(started=started))
    if arguments.version:
        print(f"tiresc {version('tiresc')}")
    else:
        arguments.run(arguments)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would choke on β or a Persian name
    try:
        _run(sys.argv[1:] if argv is None else argv)
    except TireSCError as error:
        return _fail(error)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again as it flushes stdout on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        print(f"error: {logs.report_bug(error)}", file=sys.stderr)
        return FAILED
    return 0
