import re
from pathlib import Path

import core
import solvers


def test_the_manual_lists_exactly_the_public_names():
    manual = (Path(__file__).parents[1] / "docs" / "command-line.md").read_text(encoding="utf-8")
    rows = [
        line.split("|")[2] for line in manual.partition("## Python")[2].splitlines() if line.startswith("|")
    ]
    assert sorted(re.findall(r"`(\w+)`", " ".join(rows))) == sorted([*core.__all__, *solvers.__all__])
