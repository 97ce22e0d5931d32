#!/usr/bin/env python3
"""Time every primitive and operator over element types, ranks, axes and sizes, and report the cliffs.

A cliff is an expression whose cost for each item grows with the size, or is far higher for one flat
element type than for the others. Times are the interpreter's processor time, in nanoseconds an item.
"""
from __future__ import annotations

import argparse
import os
import pty
import re
import select
import subprocess
import sys
import time
import tomllib
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).resolve().parent

# A hundredfold data may cost this much more for each item, which leaves room for falling out of the caches.
MOST_GROWTH = 30.0
# One flat type may cost this many times the median of the types.
MOST_SPREAD = 12.0
# Nanoseconds an item below which nothing is a cliff.
NEGLIGIBLE = 40.0
# An expression is not tried at a size where it would take more seconds than this.
LONGEST_RUN = 5.0
# Milliseconds within which Ctrl-C must stop anything.
LONGEST_STOP = 100.0

# Doubles the number of runs until they fill the time, so that the clock is seldom read, and keeps the
# better of two such batches.
TIMER = """∇NS←TIME;RUNS;LEFT;START;OUT;MS
RUNS←1 ⋄ NS←⍬
BATCH:LEFT←RUNS ⋄ START←⎕AI[1]
AGAIN:OUT←{case}
→(0<LEFT←LEFT-1)/AGAIN
MS←⎕AI[1]-START ⋄ NS←NS,(MS≥{milliseconds})/1E6×MS÷RUNS ⋄ RUNS←RUNS×1+MS<{milliseconds}
→(2>≢NS)/BATCH
NS←⌊/NS
∇
'@',⍕'¯1' ⎕EA 'TIME'
SINK←⎕EX 'TIME'
"""

Book = dict[str, Any]
# Nanoseconds an item, by expression, then type, then size.
Costs = dict[str, dict[str, dict[int, float]]]


def split_cases(text: str) -> list[str]:
    return re.split(r"; |\n", text.strip())


def time_cases(binary: Path, setup: str, cases: list[str], milliseconds: int) -> list[float]:
    """Nanoseconds for one run of each case, or a negative number if it fails."""
    script = setup + "".join(TIMER.format(case=case, milliseconds=milliseconds) for case in cases)
    done = subprocess.run([binary], input=script, capture_output=True, text=True, check=False)
    times = [float(line[1:].replace("¯", "-")) for line in done.stdout.splitlines() if line.startswith("@")]
    if len(times) != len(cases):
        sys.exit(f"the interpreter answered {len(times)} of {len(cases)} cases:\n{done.stdout[-500:]}{done.stderr}")
    return times


def sweep(binary: Path, book: Book, args: argparse.Namespace) -> Costs:
    suits = [
        (case, family.get("types", " ".join(book["types"])).split())
        for family in book["family"]
        for case in split_cases(family["cases"])
        if re.search(args.k, f"{family['name']} {case}")
    ]
    costs: Costs = {case: defaultdict(dict) for case, _ in suits}
    for kind in args.types or book["types"]:
        cases = list(dict.fromkeys(case for case, types in suits if kind in types))
        for size in args.sizes:
            cases = [c for c in cases if [0.0, *costs[c][kind].values()][-1] * size < LONGEST_RUN * 1e9]
            data = [book["data"]["before"], book["types"][kind], book["data"]["after"]]
            setup = "\n".join([f"⎕IO←0 ⋄ N←{size}", *data])
            for case, nanoseconds in zip(cases, time_cases(binary, setup, cases, args.milliseconds) if cases else []):
                if nanoseconds >= 0:
                    costs[case][kind][size] = nanoseconds / size
    return costs


def cliffs(costs: Costs) -> list[str]:
    found = []
    for case, by_type in costs.items():
        for kind, by_size in by_type.items():
            steps = list(by_size.items())
            for (small, before), (large, after) in zip(steps, steps[2:]):
                if after > max(NEGLIGIBLE, before * MOST_GROWTH):
                    found.append(f"{case} on {kind}: {before:.3g} ns an item at {small}, {after:.3g} at {large}")
        flat = {kind: by_size for kind, by_size in by_type.items() if kind != "words" and by_size}
        size = min((max(by_size) for by_size in flat.values()), default=0)
        row = {kind: by_size[size] for kind, by_size in flat.items() if size in by_size}
        for kind, cost in row.items():
            if cost > max(NEGLIGIBLE, median(row.values()) * MOST_SPREAD):
                found.append(f"{case} on {kind}: {cost:.3g} ns an item, and {median(row.values()):.3g} on most types")
    return found


def print_tables(costs: Costs, types: list[str], sizes: list[int]) -> None:
    for size in sizes:
        print(f"\n{f'N={size}':24}" + "".join(f"{kind:>8}" for kind in types))
        for case, by_type in costs.items():
            cells = (by_type.get(kind, {}).get(size) for kind in types)
            print(f"{case:24}" + "".join("       -" if c is None else f"{c:8.{2 if c < 10 else 0}f}" for c in cells))


class Terminal:
    """The interpreter in line mode, on a pseudo-terminal."""

    def __init__(self, binary: Path) -> None:
        self.process, self.descriptor = pty.fork()
        if self.process == 0:
            os.execve(binary, [str(binary), "--line"], {**os.environ, "TERM": "dumb"})

    def send(self, text: str) -> None:
        os.write(self.descriptor, text.encode())

    def expect(self, pattern: str) -> re.Match[str]:
        seen = b""
        while not (match := re.search(pattern, seen.decode(errors="replace"))):
            if not select.select([self.descriptor], [], [], 120)[0]:
                sys.exit(f"waited in vain for {pattern}, after {seen[-300:]!r}")
            seen += os.read(self.descriptor, 65536)
        return match

    def value(self, expression: str) -> str:
        self.send(f"(⎕UCS 171),(⍕{expression}),⎕UCS 187\n")
        return self.expect("«(.*)»")[1]


def interrupts(binary: Path, book: Book, pattern: str) -> list[str]:
    """Presses Ctrl-C at several moments of each long primitive, and times the report."""
    terminal, found = Terminal(binary), []
    terminal.send(f"⎕IO←0 ⋄ {book['data']}\n")
    before = terminal.value(book["check"])
    print(f"{'ms to stop':24}{'median':>8}{'worst':>8}")
    for case in (case for case in split_cases(book["cases"]) if re.search(pattern, case)):
        delays = []
        for moment in (0.03, 0.2, 0.7):
            terminal.send(f"⎕←⎕UCS 167 ⋄ {{≢{case}}}¨⍳1E6\n")
            terminal.expect("§")
            time.sleep(moment)
            start = time.perf_counter()
            terminal.send("\x03")
            terminal.expect("INTERRUPT")
            delays.append((time.perf_counter() - start) * 1000)
            terminal.send(")RESET\n")
            if terminal.value(book["check"]) != before:
                found.append(f"{case} changed its arguments")
        print(f"{case:24}{median(delays):8.0f}{max(delays):8.0f}", flush=True)
        if max(delays) > LONGEST_STOP:
            found.append(f"{case} took {max(delays):.0f} ms to stop")
    os.close(terminal.descriptor)
    return found


def storage(binary: Path) -> list[str]:
    found = []
    for expression, most in [("1E8⍴1 0", 1 / 8), ("0=3|⍳1E8", 1 / 8), ("⍳1E8", 4), ("1E8⍴'AB'", 1)]:
        script = f"W←⎕WA\nX←{expression}\n(W-⎕WA)÷1E8\n"
        size = float(subprocess.run([binary], input=script, capture_output=True, text=True, check=True).stdout)
        print(f"X←{expression:22}{size:8.3f} bytes an item")
        if size > most * 1.001:
            found.append(f"{expression} takes {size:.3f} bytes an item")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["times", "interrupts", "storage"], default="times")
    parser.add_argument("--bin", type=Path, default=HERE.parent / "target/release/quadrant")
    parser.add_argument("-k", default="", help="a regular expression for the family or the case")
    parser.add_argument("--types", nargs="+", help="names from sweep.toml; all by default")
    parser.add_argument("--sizes", nargs="+", type=lambda text: int(float(text)), default=[10**n for n in range(1, 8)])
    parser.add_argument("--milliseconds", type=int, default=10, help="the least time to spend on each figure")
    args = parser.parse_args()
    if not args.bin.is_file():
        sys.exit(f"no interpreter at {args.bin}: run cargo build --release")
    binary, book = args.bin.resolve(), tomllib.loads((HERE / "sweep.toml").read_text(encoding="utf-8"))
    if args.part == "times":
        costs = sweep(binary, book, args)
        print_tables(costs, args.types or list(book["types"]), args.sizes)
        found = cliffs(costs)
    else:
        found = storage(binary) if args.part == "storage" else interrupts(binary, book["interrupts"], args.k)
    print("", *found, f"{len(found)} to look into", sep="\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
