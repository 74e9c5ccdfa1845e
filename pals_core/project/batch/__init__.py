"""Many analyses from one TOML file, each in a process of its own so that none can bring the others down."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple

from pals_core._utils.checks import whole
from pals_core._utils.chunks import usable_cores
from pals_core._utils.errors import InputError, bad_file, bad_option, too_large
from pals_core._utils.files import check_writable, make_folder, write_whole
from pals_core.analysis.cluster import connect
from pals_core.project.batch.ledger import Ledger
from pals_core.project.batch.tasks import Task, ledger_of, read_tasks


class Outcome(NamedTuple):
    task: Task
    state: Literal["done", "kept", "failed"]
    message: str = ""


def run_batch(
    file: Path, *, workers: int | None = None, scheduler: str | None = None, again: bool = False
) -> Iterator[Outcome]:
    """Each analysis as it ends. One whose inputs and outputs are as when it last ended is kept."""
    tasks, folder = read_tasks(file), file.resolve().parent
    ledger = Ledger(ledger_of(file))
    with _executor(workers, scheduler) as executor:
        running = {}
        for task in tasks:
            key = ledger.key(task)
            if not again and ledger.has(task, key):
                yield Outcome(task, "kept")
            else:
                check_writable(ledger_of(file))
                running[executor.submit(_run, task, folder)] = task, key
        try:
            for future in as_completed(running):
                task, key = running[future]
                if error := future.exception():
                    yield Outcome(task, "failed", str(error))
                else:
                    ledger.record(task, key)
                    yield Outcome(task, "done", future.result())
        finally:
            for future in running:
                future.cancel()


@contextmanager
def _executor(workers: int | None, scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        with ThreadPoolExecutor(
            usable_cores() if workers is None else whole("workers", workers, 1)
        ) as threads:
            yield threads
    elif workers is not None:
        raise bad_option("The cluster decides how many analyses run at once. Leave out --workers.")
    else:
        with connect(scheduler) as client:
            yield client.get_executor(pure=False)


def _run(task: Task, folder: Path) -> str:
    """The command's last words. All that it said goes to the task's log."""
    if not folder.is_dir():
        raise bad_file(f"A worker cannot see {folder}. Put the batch on a disk that all workers share.")
    for output in task.outputs:
        make_folder((folder / output).parent)
    check_writable(folder / task.log)
    defaults = {"OMP_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"}  # the cores are all in use
    ended = subprocess.run(
        [sys.executable, "-P", "-m", "pals_core", *task.arguments],
        cwd=folder,
        env={**defaults, **os.environ, "PALS_IN_BATCH": "1"},
        capture_output=True,
        check=False,
    )
    write_whole(folder / task.log, ended.stderr)
    lines = ended.stderr.decode(errors="replace").splitlines()
    if ended.returncode < 0:
        raise too_large("It was stopped from outside, perhaps for lack of memory. Try fewer --workers.")
    outcome = json.loads(ended.stdout.splitlines()[-1]) if ended.stdout else {}
    if ended.returncode:
        message = outcome.get("error") or (lines[-1] if lines else "It was interrupted.")
        raise InputError(message, code=outcome.get("code", "stopped"))
    return lines[-1] + (f" See the warnings in {task.log}." if outcome.get("n_warnings") else "")
