"""Checks a built or installed program from an empty folder, with no Python on the path.

    python -m installers.try_program dist/Theatreboard/theatreboard

It plans the example with every planner, twice, and the second time must compile nothing.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from platformdirs import user_cache_path


def main(program: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | {
            "PATH": folder
        }

        def run(*words: str) -> dict:
            done = subprocess.run(
                [program, *words, "--json"], cwd=folder, env=environment, capture_output=True, text=True
            )
            if done.returncode:
                raise SystemExit(
                    f"`{' '.join(words)}` ended with status {done.returncode}:\n{done.stdout}{done.stderr}"
                )
            return json.loads(done.stdout)

        run("example", "example.xlsx")
        kernels = []
        for attempt in ("First", "Second"):
            began = time.monotonic()
            stages = run("plan", "all", "example.xlsx", "-o", "plan.theatreboard", "--time", "24")["stages"]
            print(
                f"{attempt} run, {time.monotonic() - began:.0f} s:",
                ", ".join(f"{name} {each['status']}" for name, each in stages.items()),
            )
            kernels.append(
                {
                    path: path.stat().st_mtime_ns
                    for path in user_cache_path("Theatreboard", appauthor=False).rglob("*.nbc")
                }
            )
        run("check", "plan.theatreboard")
    if len(stages) < 6 or not kernels[0] or kernels[0] != kernels[1]:
        raise SystemExit("A planner did not run, or its kernels were compiled again.")
    print("Every planner ran, and nothing was compiled the second time.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
