import pytest


@pytest.fixture(autouse=True)
def _no_earlier_run(tmp_path, monkeypatch):
    """The bridge remembers ports, and pseudo-terminals' names come round again."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
