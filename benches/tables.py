#!/usr/bin/env python3
"""Loads a CSV of a million rows and ten columns by columns, against pandas.read_csv in the same run."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
ROWS = 1_000_000
ROUNDS = 5

# Each prints its milliseconds and a sum to compare. APL adds its peak resident size in KiB, after the load and before it.
APL = """
PEAK←{{↑⎕NUMBERS 6↓¯2↓↑((⊂'VmHWM:')≡¨6↑¨S)/S←↑⎕NGET '/proc/self/status' 1}}
IDLE←PEAK 0
T←⎕AI
(D H)←⎕IMPORT 'table.csv' ('header' 1) ('columns' 1)
T←⎕AI-T
⎕JSON T[{clock}] (+/2⊃D) (PEAK 0) IDLE
"""
PYTHON = """
import time, pandas
start = time.{clock}()
table = pandas.read_csv('table.csv')
taken = time.{clock}() - start
print([1000 * taken, float(table.iloc[:, 1].sum())])
"""


def tables() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(1)
    days = pd.date_range("2020-01-01", periods=2000).strftime("%Y-%m-%d").to_numpy()

    def whole(limit: int) -> np.ndarray:
        return random.integers(0, limit, ROWS)

    def words(stem: str, count: int) -> np.ndarray:
        return np.array([f"{stem} {number}" for number in range(count)])[whole(count)]

    def orders(customer: np.ndarray) -> pd.DataFrame:
        columns = [np.arange(ROWS), whole(10**6) / 100, whole(50), days[whole(2000)], words("Region", 12)]
        columns += [customer, words("Product", 500), whole(10**4) / 10**4, whole(10**9), whole(2)]
        return pd.DataFrame(dict(zip("abcdefghij", columns)))

    return {
        "Orders: six numeric columns, and four of text that repeats": orders(words("Customer", 20_000)),
        "The same, with one column of texts that all differ": orders(np.char.add("user", np.arange(ROWS).astype(str))),
        "Floats with all their digits": pd.DataFrame(random.normal(size=(ROWS, 10)), columns=list("abcdefghij")),
    }


def measure(command: list[str], folder: str) -> list[float]:
    return json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, help="a binary to use, instead of building one")
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    arguments = parser.parse_args()
    if not arguments.bin:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    ours = [str((arguments.bin or ROOT / "target/release/quadrant").resolve()), "load.apl"]
    theirs = [sys.executable, "-c", PYTHON.format(clock="process_time" if arguments.cpu else "perf_counter")]
    print("| Table | File, MB | Quadrant, ms | pandas, ms | Ratio | Memory of the load ÷ file | Of the process |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, table in tables().items():
        with tempfile.TemporaryDirectory() as folder:
            table.to_csv(Path(folder, "table.csv"), index=False)
            Path(folder, "load.apl").write_text(APL.format(clock=2 if arguments.cpu else 3), encoding="utf-8")
            size = Path(folder, "table.csv").stat().st_size
            rounds = [(measure(ours, folder), measure(theirs, folder)) for _ in range(ROUNDS)]
        (taken, total, peak, idle), (rival, expected) = (min(side) for side in zip(*rounds))
        if not np.isclose(total, expected):
            sys.exit(f"{name}: the sums differ, {total} and {expected}")
        memory = f"{(peak - idle) * 1024 / size:.2f} | {peak * 1024 / size:.2f}"
        print(f"| {name} | {size / 1e6:.0f} | {taken:.0f} | {rival:.0f} | {taken / rival:.2f} | {memory} |")


if __name__ == "__main__":
    main()
