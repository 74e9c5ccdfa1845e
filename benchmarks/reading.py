"""Time and memory of ``read_study``, beside ``pandas.read_csv`` on the same file.

Each reading is a process of its own. Time is CPU time and memory is the rise of the peak, both after imports.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

SIZES = ("20000x500", "200000x500", "500x20000", "100000x200-long", "600000x100")  # the last is past a limit
_ROWS_AT_ONCE = 2000


def write_table(path: Path, features: int, samples: int) -> None:
    """Log-normal intensities with two decimals, a tenth of them empty."""
    random, rows = np.random.default_rng(0), min(features, _ROWS_AT_ONCE)
    names = pd.Index([f"s{at}" for at in range(samples)])
    levels = random.normal(11, 2, (rows, 1))
    block = pd.DataFrame(random.lognormal(levels, 0.4, (rows, samples)).round(2), columns=names)
    lines = block.mask(random.random(block.shape) < 0.1).to_csv(header=False, index=False).splitlines()
    with path.open("w") as file:
        file.write(f"row_id,{','.join(names)}\n")
        file.writelines(f"p{at},{lines[at % len(lines)]}\n" for at in range(features))


def write_long_table(path: Path, features: int, samples: int) -> None:
    """The same kind of values, one a row, beside a group and a retention time."""
    random = np.random.default_rng(0)
    levels = random.normal(11, 2, features)
    with path.open("w") as file:
        file.write("sample,group,feature,rt,value\n")
        for sample in range(samples):
            values = random.lognormal(levels, 0.4).round(2).tolist()
            file.writelines(f"s{sample},g{sample % 2},p{at},{at % 900},{v}\n" for at, v in enumerate(values))


def measure(reader: str, path: Path) -> dict[str, float]:
    from pals_core import InputError, read_study

    def peak_megabytes() -> float:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6

    before, start = peak_megabytes(), time.process_time()
    try:
        values = read_study(path).intensities if reader == "pals" else pd.read_csv(path, index_col=0)
    except InputError as error:
        print(error, file=sys.stderr)
        values = pd.DataFrame()
    cost = {"seconds": time.process_time() - start, "megabytes": peak_megabytes() - before}
    return cost | {"total": float(values.iloc[:, -1:].sum().sum())}


def best_of(repeats: int, reader: str, path: Path) -> dict[str, float]:
    command = [sys.executable, __file__, "--measure", reader, str(path)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(repeats)]
    return {name: min(run[name] for run in runs) for name in runs[0]}


def report(size: str, repeats: int, path: Path) -> str:
    features, samples = map(int, size.removesuffix("-long").split("x"))
    subprocess.run([sys.executable, __file__, "--write", size, str(path)], check=True)
    ours = best_of(repeats, "pals", path)
    start = f"{features:,} x {samples:,} ({path.stat().st_size / 1e6:,.0f} MB):"
    if not ours["total"]:
        return f"{start} refused in {ours['seconds']:.1f} s, with {ours['megabytes']:,.0f} MB"
    if size.endswith("-long"):
        return f"{start} as a long table, {ours['seconds']:.1f} s, {ours['megabytes']:,.0f} MB"
    peer = best_of(repeats, "pandas", path)
    if not np.isclose(ours["total"], peer["total"], rtol=1e-12):
        raise SystemExit(f"{start} the two readers disagree")
    return (
        f"{start} {ours['seconds']:.1f} s ({ours['seconds'] / peer['seconds']:.2f} times pandas), "
        f"{ours['megabytes']:,.0f} MB ({ours['megabytes'] / peer['megabytes']:.2f} times pandas)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", default=SIZES, metavar="FEATURESxSAMPLES[-long]")
    parser.add_argument("--repeats", type=int, default=3)
    # A child inherits its parent's peak of memory, so the parent does no work itself.
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    parser.add_argument("--write", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.measure:
        print(json.dumps(measure(args.measure[0], Path(args.measure[1]))))
    elif args.write:
        size, path = args.write
        write = write_long_table if size.endswith("-long") else write_table
        write(Path(path), *map(int, size.removesuffix("-long").split("x")))
    else:
        with tempfile.TemporaryDirectory() as folder:
            for size in args.sizes:
                print(report(size, args.repeats, Path(folder, "peaks.csv")), flush=True)


if __name__ == "__main__":
    main()
