"""The manual's commands run, and print what it shows."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

from callrm import models
from callrm.scenario.keys import all_keys
from tests.helpers import ROOT, STARTERS, cli, cli_rows, problem

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def run_command(command):
    """callrm runs in this process, which saves importing it again for each line."""
    if not command.startswith("callrm "):
        return subprocess.check_output(command, shell=True, text=True)
    command, _, out = command.partition(" > ")
    done = cli(*shlex.split(command)[1:])
    assert done.exit_code == 0, done.stderr
    if out:
        Path(out).write_bytes(done.stdout_bytes)
    return done.stdout + done.stderr


def run_console(text):
    """Each line shown must be a whole line of the output, in order; `...` skips any."""
    for command, *shown in (part.splitlines() for part in re.split(r"(?m)^\$ ", text)[1:]):
        output = map(str.rstrip, (printed := run_command(command)).splitlines())
        for line in shown:
            assert line == "..." or line.rstrip() in output, f"{line}\n\n{printed}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
@pytest.mark.usefixtures("no_pictures")
def test_the_examples_run(page):
    variables = {}
    for language, text in blocks(page):
        if language == "yaml" and (name := re.match(r"# (\S+\.yaml)", text)):
            Path(name[1]).write_text(text)
        elif language == "csv" and (name := re.match(r"# (\S+\.csv)\n", text)):
            Path(name[1]).write_text(text[name.end() :])
        elif language == "console":
            run_console(text)
        elif language == "python":
            exec(text, variables)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", models.NAMES)
@pytest.mark.usefixtures("few_samples")
def test_every_key_and_column_is_documented(name):
    def missing(words, *pages):
        text = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in pages)
        return [word for word in words if not re.search(rf"[`.]{word}\b|`{word}_<", text)]

    solved = problem(name)
    keys = {key.rpartition(".")[2] for key in all_keys(type(solved), solved.model_dump())}
    own_names = {*getattr(solved, "curves", ()), *getattr(solved, "segments", ())}
    keys = {key for key in keys - own_names if not key[0].isdigit()}
    further = ["models/hotel-rooms.md"] if name == "hotel" else []
    assert missing(keys, "scenarios.md", f"models/{name}.md", *further) == []
    columns = {
        *cli_rows("optimize", STARTERS[name])[0],
        *cli_rows("simulate", STARTERS[name], "--samples", 9)[0],
    }
    suffix = f"_({'|'.join(solved.names())})$"
    assert missing({re.sub(suffix, "", column) for column in columns}, "columns.md") == []


def test_ten_lines_of_python_give_a_sweep_its_figure_and_its_table():
    (_, program), names = blocks(ROOT / "docs" / "python.md")[0], {}
    exec(program, names)
    assert len(program.splitlines()) <= 10 and len(names["table"]) == 9
    assert len(names["figure"].axes[0].lines) == 3 and Path("gain.pdf").stat().st_size
    table = Path("table.tex").read_text()
    assert "$p^*$" in table and f"{names['table'].recall_price[8]:.2f}" in table
