#!/usr/bin/env python3
"""Does each job at a usual size and at ten times that, and compares their time and memory."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 3


def variables(count: int) -> str:
    return "".join(f"V{number}←{number} 1\n" for number in range(count))


def functions(count: int) -> str:
    return "".join(f"∇Z←F{number} X\nZ←X+{number}\n∇\nA←F{number} 1\n" for number in range(count))


def long_function(count: int) -> str:
    return "∇Z←F X\nZ←0\n" + "".join(f"L{number}:Z←Z+X×{number}\n" for number in range(count)) + "∇\n"


def mixture(count: int) -> str:
    lines = ["A←(⍳9) 'AB' (2 2⍴N)", "B←{⍺,,⍵}/A", "C←⎕FX 'Z←F X' 'Z←X,X'", "D←⎕EC '1÷0'", "E←⍕F¨A", "A[1]←⊂⌽E"]
    lines += ["G←+/∘⍳", "N←⍎'N+1'", "C←⎕EX 'G'", "H←A⍳⊂'AB'"]
    return "N←0\n" + "\n".join(lines * (count // len(lines))) + "\n"


def listed(count: int) -> str:
    return f"A←{{⎕FX ('F',⍕⍵) (⍕⍵)}}¨⍳{count}\nA←⎕CR¨⊂[2]⎕NL 3\n)FNS\n)SAVE W\n)OUT W\n)CLEAR\n)IN W\n)COPY W\n)LOAD W\n"


# What to type for a size, and the larger size.
JOBS: dict[str, tuple[Callable[[int], str], int]] = {
    "Variables, made a line at a time": (variables, 50_000),
    "Functions, made with `∇` and called": (functions, 50_000),
    "Functions, listed, saved, transferred, copied and loaded": (listed, 50_000),
    "Lines of a function, typed, run, listed and saved": (lambda count: long_function(count) + "F¨⍳9\n∇F[⎕]∇\n)SAVE W\n)LOAD W\n", 10_000),
    "Lines of output": (lambda count: f":For N :In ⍳{count} ⋄ N 'LINE' ⋄ :End\n", 1_000_000),
    "Mixed statements": (mixture, 1_000_000),
}


def measure(binary: Path, text: str) -> tuple[float, float]:
    """Milliseconds of processor time, and megabytes at the peak."""
    with tempfile.TemporaryDirectory() as folder:
        peak = "S←↑⎕NGET '/proc/self/status' 1\n(⊂((⊂'VmHWM:')≡¨6↑¨S)/S) ⎕NPUT 'peak'\n"
        Path(folder, "input").write_text(text + peak, encoding="utf-8")
        with Path(folder, "input").open() as lines:
            child = subprocess.Popen([binary], stdin=lines, stdout=subprocess.DEVNULL, cwd=folder)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"there was an error in {text[:60]!r}")
        return 1000 * (usage.ru_utime + usage.ru_stime), int(Path(folder, "peak").read_text().split()[1]) * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, help="a binary to use, instead of building one")
    arguments = parser.parse_args()
    if not arguments.bin:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    binary = (arguments.bin or ROOT / "target/release/quadrant").resolve()
    print("| Job | Count | ms | ÷ that of a tenth | MB | MB for a tenth |\n|---|--:|--:|--:|--:|--:|")
    for name, (job, count) in JOBS.items():
        small, large = (min(measure(binary, job(size)) for _ in range(ROUNDS)) for size in (count // 10, count))
        print(f"| {name} | {count:,} | {large[0]:.0f} | {large[0] / small[0]:.1f} | {large[1]:.0f} | {small[1]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
