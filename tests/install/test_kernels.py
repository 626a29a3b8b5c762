import os
import shutil
import subprocess
import sys

import pytest

from tools import for_colcon, kernel_finder, kernels, set_up
from tools.project import BuildError

MARK = "# kernel: compiled with mypyc\n"
SOURCES = {
    "pendulum_a/__init__.py": (kernels.PACKAGES["pendulum_common"] / "__init__.py").read_text(),
    "pendulum_a/constants.py": "from typing import Final\nGAIN: Final = 2.0\n",
    "pendulum_a/inner.py": MARK
    + "from pendulum_a.constants import GAIN\ndef scale(x: float) -> float:\n    return GAIN * x\n",
    "pendulum_b/__init__.py": "import pendulum_a\n",
    "pendulum_b/outer.py": MARK
    + "from pendulum_a import inner\ndef answer() -> float:\n    return inner.scale(3.0) + 1.0\n",
    "pendulum_b/unrelated.py": "",
}
PROBE = """
import sys; sys.path.append("site")
import pendulum_b.outer as outer, pendulum_a.inner as inner
print(outer.answer(), outer.__file__[-2:], inner.__file__[-2:])
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernels")
    for path, text in SOURCES.items():
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(text)
    kernels.build(folder / "site", {name: folder / name for name in ("pendulum_a", "pendulum_b")})
    return folder


@pytest.fixture
def tree(built, tmp_path):
    return shutil.copytree(built, tmp_path / "tree")


def probe(tree, interpreted=""):
    env = os.environ | {"PENDULUM_INTERPRETED": interpreted}
    return subprocess.check_output([sys.executable, "-SB", "-c", PROBE], cwd=tree, env=env, text=True).strip()


@pytest.mark.parametrize(
    ("path", "text", "expected"),
    [
        ("pendulum_b/unrelated.py", "x = 1\n", "7.0 so so"),
        ("pendulum_b/outer.py", SOURCES["pendulum_b/outer.py"].replace("1.0", "2.0"), "8.0 py py"),
        ("pendulum_a/constants.py", "GAIN = 5.0\n", "16.0 py py"),
        ("pendulum_b/new.py", MARK, "7.0 py py"),
    ],
    ids=["another module", "a kernel", "a constant that a kernel imports", "a new kernel"],
)
def test_an_edit_never_runs_stale_code(tree, path, text, expected):
    (tree / path).write_text(text)
    assert probe(tree) == expected


def test_the_interpreter_can_be_forced(tree):
    assert (probe(tree, "0"), probe(tree, "1")) == ("7.0 so so", "7.0 py py")


def test_no_library_is_put_among_the_sources(built):
    assert list(built.glob("pendulum_*/**/*.so")) == []


def test_a_failed_compilation_is_reported_once(tmp_path, monkeypatch, capsys):
    def fail(*_, **__):
        raise BuildError("the kernels did not compile")

    monkeypatch.setattr(set_up, "STAMPS", tmp_path)
    monkeypatch.setattr(set_up, "SITE_PACKAGES", tmp_path)
    monkeypatch.setattr(set_up, "call", fail)
    for _ in range(2):
        with set_up.compiling_kernels():
            pass
    assert capsys.readouterr().err.count("run interpreted") == 1


def test_no_mark_in_the_project_is_overlooked():
    sources = kernel_finder.read_sources(kernels.PACKAGES)
    marked = sorted(path for path, text in sources.items() if b"# kernel:" in text)
    assert marked == kernel_finder.kernels_in(sources)


@pytest.mark.parametrize("package", kernels.PACKAGES)
def test_each_package_finds_the_compiled_kernels_before_its_first_one(package):
    """Or else an interpreted kernel would meet compiled ones."""
    own = kernel_finder.kernels_in(kernel_finder.read_sources({package: kernels.PACKAGES[package]}))
    script = f"import sys, {package}; print('pendulum_common' in sys.modules)"
    assert not own or subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"


def test_under_colcon_a_failed_compilation_is_a_note_and_no_error(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "executable", "false")
    for_colcon.main(tmp_path / "staged")
    assert "will run interpreted" in capsys.readouterr().err
    assert not (tmp_path / "staged").exists()
