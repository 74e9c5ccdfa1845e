"""``pals batch``: many analyses from one file."""

import argparse
import sys
from collections import Counter
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="an [[analysis]] for each; keys are flags")
    parser.add_argument("--workers", type=int, metavar="N", help="analyses at once; default: one a core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run them on this Dask cluster")
    parser.add_argument("--again", action="store_true", help="also repeat those that have ended")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from pals_core.project.batch import run_batch

    counts = Counter[str]()
    outcomes = run_batch(args.file, workers=args.workers, scheduler=args.scheduler, again=args.again)
    for task, state, message in outcomes:
        counts[state] += 1
        print(f"{state:6} {task.name}" + f": {message}" * bool(message), file=sys.stderr, flush=True)
    print(
        f"{counts['done']} done, {counts['kept']} kept from before, {counts['failed']} failed.",
        file=sys.stderr,
    )
    return 2 if counts["failed"] else 0
