import re
import sys
import tomllib

import pytest

from installers import launch, system_libraries


def test_every_dependency_is_pinned_and_no_line_names_a_host():
    lines = [line for line in launch.CONSTRAINTS.read_text().splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    project = tomllib.loads((launch.ROOT / "pyproject.toml").read_text())["project"]

    def names(requirements):
        return {re.match(r"[\w-]+", each)[0].lower().replace("_", "-") for each in requirements}

    assert names(project["dependencies"] + project["optional-dependencies"]["dev"]) <= names(lines)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks them")
def test_without_privileges_the_exact_command_is_printed(monkeypatch, capsys):
    monkeypatch.setattr(system_libraries, "_loads", lambda name: name != "libxcb-cursor.so.0")
    monkeypatch.setattr(system_libraries, "_privilege", lambda: None)
    monkeypatch.setattr(system_libraries.shutil, "which", lambda name: name == "dnf")
    assert system_libraries.ensure_qt_libraries(for_screen=False)
    assert not system_libraries.ensure_qt_libraries(for_screen=True)
    assert "sudo dnf install -y 'libxcb-cursor.so.0()(64bit)'" in capsys.readouterr().err
