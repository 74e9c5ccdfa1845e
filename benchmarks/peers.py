"""Other programs, each in an environment of its own under ``.peers/``, made on first use."""

import os
import subprocess
import sys
import time
import venv
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parents[1] / ".peers"


def environment(name: str, packages: Sequence[str], without_dependencies: Sequence[str] = ()) -> Path:
    """The Python of an environment that holds these packages."""
    python, done = FOLDER / name / "bin" / "python", FOLDER / name / "installed"
    wanted = " ".join([*packages, *without_dependencies])
    if not done.exists() or done.read_text() != wanted:
        print(f"Installing {name}", file=sys.stderr)
        venv.create(FOLDER / name, clear=True, with_pip=True)
        install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*install, *packages], check=True)
        if without_dependencies:
            subprocess.run([*install, "--no-deps", *without_dependencies], check=True)
        done.write_text(wanted)
    return python


def pals() -> Path:
    packages = ["numpy<2", "pandas<2", "scipy==1.11.*", "statsmodels<0.15", "scikit-learn"]
    packages.append("gseapy<1.1")  # its command imports this, whatever the method
    return environment("pals", [*packages, "loguru", "neo4j", "tqdm", "requests"], ["pals-pathway==1.5.2"])


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float
    output: str


def measure(command: Sequence[str | Path], cwd: Path | None = None) -> Measured:
    """Run a command to its end."""
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise RuntimeError(f"{command} failed:\n{output[-3000:]}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes, output)


def reference_data() -> Path:
    folder = os.environ.get("PALS_REFERENCE_DATA")
    if not folder:
        sys.exit("Set PALS_REFERENCE_DATA to the folder of reference data.")
    return Path(folder).resolve()
