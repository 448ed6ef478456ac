"""The default method beside the exact model alone: score, bound, time to a first timetable, and memory."""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

from benchmarks.hospitals import write_examples
from benchmarks.measuring import print_headings, print_row, theatreboard, workbooks
from core import Plan, load, save


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="workbooks, or folders of them")
    parser.add_argument("--time", nargs="+", type=float, default=[3, 30])
    parser.add_argument("--method", nargs="+", default=["auto", "mip"])
    parser.add_argument("--seed", nargs="+", type=int, default=[0])
    parser.add_argument("--from-nothing", action="store_true", help="without the current timetable")
    parser.add_argument("--checker", type=Path, help="a script that scores INPUT RESULT independently")
    options = parser.parse_args()
    print_headings(
        "File", "Method", "Time", "Score", "Bound", "Gap %", "First (s)", "Wall (s)", "MB", "Checker"
    )
    with tempfile.TemporaryDirectory() as folder:
        for path in workbooks(options.files) or write_examples(Path(folder)):
            source, out = path, Path(folder, "out.xlsx")
            if options.from_nothing:
                save(replace(load(path), plans=(Plan(),)), source := Path(folder, "in.xlsx"))
            for seconds, method, seed in product(options.time, options.method, options.seed):
                run = theatreboard(
                    "plan",
                    "timetable",
                    source,
                    "-o",
                    out,
                    "--time",
                    seconds,
                    "--method",
                    method,
                    "--seed",
                    seed,
                )
                score, bound = run.said["objective"], run.said["bound"]
                gap = 100 * (bound - score) / abs(score) if score and bound else None
                first = run.said.get("first_seconds")
                print_row(
                    path.stem,
                    method,
                    f"{seconds:g}",
                    score,
                    bound,
                    gap,
                    None if first is None else f"{first:.2f}",
                    run.wall_seconds,
                    round(run.peak_mb),
                    _check(options.checker, path, out, score),
                )


def _check(checker: Path | None, source: Path, result: Path, score: float | None) -> str | None:
    if checker is None or score is None:
        return None
    said = json.loads(subprocess.run([sys.executable, checker, source, result], capture_output=True).stdout)
    return (
        "agrees" if abs(said["objective"] - score) <= 0.01 and not said["violations"] else f"DIFFERS: {said}"
    )


if __name__ == "__main__":
    main()
