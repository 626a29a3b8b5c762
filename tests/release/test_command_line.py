"""The released flags and JSON keys, and the public Python names."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from release.pinned import BAGS, FILES, assert_kept, expected, key_paths
from support import LIMIT, command

FLAGS = expected("flags")
JSON_KEYS = expected("json_keys")


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags(name, capsys):
    with pytest.raises(SystemExit):
        command(capsys, name, "--help")
    # Only where a flag is defined, not where another's help mentions it.
    headings = re.findall(r"^  (-\S.*?)(?:  |$)", capsys.readouterr().out, re.MULTILINE)
    assert_kept(FLAGS[name], re.findall(r"--[\w-]+", " ".join(headings)))


@pytest.mark.parametrize("line", JSON_KEYS)
def test_a_command_keeps_its_json_keys(line, capsys, tmp_path, monkeypatch):
    shutil.copytree(FILES, tmp_path / "files")
    shutil.copytree(BAGS, tmp_path / "bags")
    monkeypatch.chdir(tmp_path)
    status, data, errors = command(capsys, *shlex.split(line))
    assert status == JSON_KEYS[line]["status"], errors
    assert_kept(JSON_KEYS[line]["keys"], key_paths(data))


def test_a_script_that_uses_every_public_name_runs(tmp_path):
    line = [*LIMIT, sys.executable, FILES / "notebook.py"]
    result = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
