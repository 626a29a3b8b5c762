"""Each worksheet runs as it is handed out, does not yet pass, and passes with its solution."""

import shlex

import matplotlib as mpl
import nbformat
import pytest
from nbclient import NotebookClient

from pendulum_lab import course
from pendulum_lab.api import InputError
from pendulum_lab.cli import main
from support import ROOT

WORKSHEETS = sorted((ROOT / "course/worksheets").glob("*.ipynb"))
each_worksheet = pytest.mark.parametrize("path", WORKSHEETS, ids=lambda path: path.stem)


def solved(path, seed, like):
    """The notebook, followed by its solution and its check again."""
    notebook = nbformat.read(path, 4)
    tagged = {tag: cell for cell in notebook.cells for tag in cell.metadata.get("tags", [])}
    tagged["parameters"].source = f"SEED = {seed}\nLIKE = {str(like)!r}"
    solution = (ROOT / "course/solutions" / path.with_suffix(".py").name).read_text()
    more = ["met_at_first = met", solution, tagged["check"].source, "print(met_at_first, met)"]
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in more]
    return notebook


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_there_are_six_worksheets_and_none_gives_an_output_away():
    assert [path.name[0] for path in WORKSHEETS] == list("123456")
    assert not any(cell.get("outputs") for path in WORKSHEETS for cell in nbformat.read(path, 4).cells)


@each_worksheet
def test_a_worksheet_runs_in_jupyter_and_only_its_solution_passes(path, monkeypatch, tmp_path):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    cells = NotebookClient(solved(path, 1, "furuta"), timeout=100, kernel_name="python3").execute().cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert outputs[-1].text == "False True\n"
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize(("like", "seed"), [("cart", 20261), ("qube_servo2", 7), ("dc_motor", 3)])
@each_worksheet
def test_a_worksheet_can_be_solved_on_other_rigs(path, like, seed):
    mpl.use("agg")
    names = {}
    for cell in solved(path, seed, like).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    mpl.pyplot.close("all")
    assert names["met"]


def test_a_seed_gives_one_rig_and_another_seed_another():
    first = course.student_rig(1)
    assert course.student_rig(1) == first
    frequencies = [course.defaults(course.student_rig(seed))["pole_placement.omega"] for seed in (1, 2)]
    assert frequencies[0] != frequencies[1]


def test_an_answer_cannot_make_its_own_trial_easier():
    with pytest.raises(InputError, match=r"cannot set plant\.gravity_scale"):
        course.check(3, "furuta", {"plant.gravity_scale": 0.5})


def test_the_printed_command_starts_the_same_design(capsys):
    course.live(course.student_rig(4, "cart"), {"controller": "smc", "start": "hanging"})
    _, run, page, *flags = shlex.split(capsys.readouterr().out.splitlines()[0])
    assert (run, page) == ("run", "--page")
    assert main(["simulate", *flags]) == 0
    assert "smc" in capsys.readouterr().out
