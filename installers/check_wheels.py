"""Checks that every pinned version has a wheel for Windows and macOS, so that nobody needs a compiler.

python -m installers.check_wheels
"""

import subprocess
import sys
import tempfile
from itertools import product

from installers.launch import CONSTRAINTS

_PLATFORMS = ("win_amd64", "macosx_14_0_arm64", "macosx_14_0_x86_64")
_PYTHONS = ("3.11", "3.13")


def lacking(platform: str, python: str) -> list[str]:
    pins = [line for line in CONSTRAINTS.read_text().splitlines() if not line.startswith("#")]

    def has_wheels(*some: str) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            target = ("--platform", platform, "--python-version", python, "--target", folder)
            command = [
                sys.executable,
                "-m",
                "pip",
                "install",
                "--dry-run",
                "--no-deps",
                "--only-binary=:all:",
                *target,
                *some,
            ]
            return subprocess.run(command, capture_output=True).returncode == 0

    return [] if has_wheels(*pins) else [pin for pin in pins if not has_wheels(pin)]


if __name__ == "__main__":
    for target in product(_PLATFORMS, _PYTHONS):
        print(
            "{}, Python {}:".format(*target), ", ".join(lacking(*target)) or "nothing is lacking", flush=True
        )
