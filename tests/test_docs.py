"""The manual's commands and programs run, its links lead somewhere, and its generated parts are fresh."""

import contextlib
import re
import shlex
from pathlib import Path

import pytest

from pendulum_lab import cli
from support import ROOT
from tools import parameter_docs, wiring_pictures

MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]


def blocks(page, *languages):
    """Each with its language, and the name under which the reader is told to save it."""
    found = re.findall(r"(?:Save this as `(\S+)`:\s+)?```(\w+)\n(.*?)```", page.read_text(), re.DOTALL)
    return [(kind, name, text.replace("\\\n", "")) for name, kind, text in found if kind in languages]


def having(*languages):
    pages = [page for page in MANUAL if blocks(page, *languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@having("sh", "python")
def test_a_page_works_from_top_to_bottom(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for language, name, text in blocks(page, "sh", "python", "yaml"):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            exec(text, {})
        for line in text.splitlines() if language == "sh" else ():
            program, *words = shlex.split(line, comments=True)
            if program == "export":
                monkeypatch.setenv(*words[0].split("="))
            else:
                assert (program, cli.main(words)) == ("./run", int(line.endswith("# falls"))), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_and_flag_that_a_page_shows_exists(page, capsys):
    for line in re.findall(r"(?:^|`| {4})(?:\./run|pendulum) ([a-z][^`\n]*)", page.read_text(), re.MULTILINE):
        command, *words = line.split("#")[0].split()
        assert command in cli.COMMANDS, line
        with contextlib.suppress(SystemExit):
            cli.main([command, "--help"])
        known = capsys.readouterr().out
        assert all(re.search(rf"{word}\b", known) for word in words if word.startswith("--")), line


def test_the_python_example_prints_its_gains(capsys):
    ((_, _, example),) = blocks(ROOT / "docs/reference.md", "python")
    exec(example, {})
    assert capsys.readouterr().out.startswith("[-5.")


def test_the_generated_parts_are_up_to_date():
    assert parameter_docs.PAGE.read_text() == parameter_docs.page(), "run: python -m tools.parameter_docs"
    for board in wiring_pictures.BOARDS:
        assert wiring_pictures.path_of(board).read_text() == wiring_pictures.picture(board)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]
