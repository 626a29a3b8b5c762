import sys

import pytest

from pendulum_common.errors import InputError
from pendulum_common.extras import import_extra


def test_an_installed_extra_is_imported():
    assert import_extra("json.decoder", "Reading").JSONDecoder


@pytest.mark.parametrize("what_is_there", ["nothing", "a folder", "a broken package"])
def test_a_missing_extra_is_named_with_its_install_line(what_is_there, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    if what_is_there != "nothing":
        (tmp_path / "an_extra").mkdir()
    if what_is_there == "a broken package":
        (tmp_path / "an_extra/__init__.py").write_text("import what_it_needs")
    with pytest.raises(
        ImportError, match=r"^Plotting needs an-extra.* -m pip install .*an-extra$"
    ) as refusal:
        import_extra("an_extra", "Plotting", "an-extra")
    sys.modules.pop("an_extra", None)
    assert isinstance(refusal.value, InputError)
