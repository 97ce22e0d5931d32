#!/usr/bin/env python3
"""Time the work in workloads.toml in Quadrant and in NumPy, side by side, and check that the results agree.

Prints a Markdown table, in which a ratio below 1 means that Quadrant is faster.
"""
from __future__ import annotations

import argparse
import math
import os
import platform
import re
import subprocess
import sys
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs/performance.md"
PAGE_TABLE = re.compile(r"(?<=<!-- race.py -->\n).*(?=<!-- end -->)", re.DOTALL)

# Each driver runs the work once, repeats it for 200 ms, and prints milliseconds per run and a checksum that is
# weighted by position. The clock is the wall's, or with --cpu the process's.
APL = """⎕IO←0 ⋄ ⎕PP←12
{setup}
∇RACE;RUNS;START;OUT
OUT←{work}
RUNS←0 ⋄ START←⎕AI[{clock}]
AGAIN:OUT←{work}
RUNS←RUNS+1
→(200>⎕AI[{clock}]-START)/AGAIN
(⎕AI[{clock}]-START)÷RUNS
+/OUT×1+13|⍳⍴OUT←,OUT
∇
RACE
"""
NUMPY = """import time, numpy as np
{setup}
out = {work}
runs, start = 0, time.{clock}()
while time.{clock}() - start < 0.2:
    out = {work}
    runs += 1
print((time.{clock}() - start) * 1000 / runs)
out = np.ravel(out).astype(float)
print((out * (1 + np.arange(len(out)) % 13)).sum())
"""


@dataclass
class Result:
    """The best milliseconds of each side."""

    name: str
    quadrant: float = math.inf
    numpy: float = math.inf

    @property
    def ratio(self) -> float:
        return self.quadrant / self.numpy

    def row(self) -> str:
        return f"| {self.name} | {self.quadrant:.3g} | {self.numpy:.3g} | {self.ratio:.2f} |"


def measure(command: list[str], source: str, environment: dict[str, str]) -> tuple[float, float]:
    done = subprocess.run(command, input=source, capture_output=True, text=True, env=environment, check=False)
    try:
        milliseconds, checksum = (float(word.replace("¯", "-")) for word in done.stdout.split())
    except ValueError:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return milliseconds, checksum


def race(work: dict[str, Any], data: dict[str, Any], args: argparse.Namespace) -> Result:
    def source(driver: str, language: str, clock: str) -> str:
        setup = "\n".join(data[block][language].strip() for block in ["base", *work.get("needs", [])])
        return driver.format(setup=setup, work=work[language], clock=clock)

    # Idle BLAS threads spin, and the process's clock would count that.
    environment = {**os.environ, **({"OPENBLAS_NUM_THREADS": "1"} if args.cpu else {})}
    apl = source(APL, "apl", "1" if args.cpu else "2")
    python = source(NUMPY, "numpy", "process_time" if args.cpu else "perf_counter")
    best = Result(work["name"])
    for _ in range(args.rounds):
        ours, checksum = measure([str(args.bin)], apl, environment)
        theirs, expected = measure([sys.executable, "-"], python, environment)
        if not math.isclose(checksum, expected, rel_tol=1e-9):
            sys.exit(f"{best.name}: Quadrant's checksum is {checksum}, and NumPy's {expected}")
        best.quadrant, best.numpy = min(best.quadrant, ours), min(best.numpy, theirs)
    return best


def start_up(binary: Path) -> float:
    """The median milliseconds from starting `quadrant -e 1+1` to its exit."""

    def once() -> float:
        start = time.perf_counter()
        subprocess.run([binary, "-e", "1+1"], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=True)
        return (time.perf_counter() - start) * 1000

    return median(once() for _ in range(51))


def conditions(args: argparse.Namespace, load: float) -> str:
    import numpy

    facts = Path("/proc/cpuinfo").read_text(encoding="utf-8") if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", facts)
    vectors = " with AVX-512" if "avx512_vbmi2" in facts else " with AVX2" if "avx2" in facts else ""
    clock = "processor time, with NumPy on one thread" if args.cpu else "wall time"
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}{vectors}, {platform.system()}, "
        f"at a load average of {load:.1f}. Python {platform.python_version()}, NumPy {numpy.__version__}.\n"
        f"Milliseconds of {clock}, the best of {args.rounds} rounds."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, help="a binary to time; by default the release build is made and used")
    parser.add_argument("-k", default="", help="a regular expression for the names of the work")
    parser.add_argument("--rounds", type=int, default=3, help="the best round counts")
    parser.add_argument("--cpu", action="store_true", help="count processor time, which suits a busy machine")
    parser.add_argument("--write", action="store_true", help="put the table in docs/performance.md")
    args = parser.parse_args()
    load = os.getloadavg()[0]
    if args.bin is None:
        subprocess.run(["cargo", "build", "--release"], cwd=HERE.parent, check=True)
        args.bin = HERE.parent / "target/release/quadrant"
    args.bin = args.bin.resolve()
    book = tomllib.loads((HERE / "workloads.toml").read_text(encoding="utf-8"))
    lines: list[str] = []

    def show(line: str) -> None:
        lines.append(line)
        print(line, flush=True)

    show(conditions(args, load))
    for section, heading in [("work", "Workload"), ("program", "Program")]:
        chosen, results = [work for work in book[section] if re.search(args.k, work["name"])], []
        if chosen:
            show(f"\n| {heading} | Quadrant | NumPy | Ratio |\n|---|--:|--:|--:|")
            for work in chosen:
                results.append(race(work, book["data"], args))
                show(results[-1].row())
            show(f"| **Geometric mean** | | | **{geometric_mean(result.ratio for result in results):.2f}** |")
    show(f"\n`quadrant -e 1+1` takes {start_up(args.bin):.1f} ms of wall time from start to exit, the median of 51 runs.")
    if args.write:
        page = PAGE.read_text(encoding="utf-8")
        PAGE.write_text(PAGE_TABLE.sub(lambda _: "\n".join([*lines, ""]), page), encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
