"""Compiling kernels, their cache, and running without the compiler."""

import os
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest

import callrm
from callrm.models.network.settings import Settings
from callrm.numerics import cache, compiler
from tests.helpers import STARTERS, messages, start_child
from tests.models.network.cases import EXAMPLES, HARD

SOURCES = {
    "__init__.py": "",
    "constants.py": "SHIFT = 100",
    "parts.py": (
        "from typing import NamedTuple\n"
        "from callrm.numerics.compiler import inlined\n"
        "from toy.constants import SHIFT\n"
        "class Pair(NamedTuple):\n    first: int\n    second: int\n"
        "@inlined\ndef part(pair):\n    return 2 * pair.first + SHIFT\n"
    ),
    "main.py": (
        "from callrm.numerics.compiler import kernel\n"
        "from toy.parts import Pair, part\n"
        "@kernel\ndef whole(pair):\n    return part(pair)\n"
    ),
}


@pytest.fixture
def run_toy(monkeypatch):
    """Imports a small package afresh, and returns its kernel's answer and whether it compiled."""
    Path("toy").mkdir()
    for name, text in SOURCES.items():
        Path("toy", name).write_text(text)
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def run():
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        cache.source_digest.cache_clear()
        main = import_module("toy.main")
        return main.whole(main.Pair(first=1, second=5)), not main.whole.stats.cache_hits

    return run


@pytest.mark.parametrize(
    ("name", "old", "new", "answer"),
    [
        ("parts.py", "2 *", "3 *", 103),
        ("constants.py", "100", "200", 202),
        ("parts.py", "first: int\n    second: int", "second: int\n    first: int", 102),
    ],
    ids=["a function", "a constant", "the order of fields"],
)
def test_an_upgrade_of_anything_that_a_kernel_uses_compiles_it_again(
    run_toy, name, old, new, answer
):
    assert [run_toy(), run_toy()] == [(102, True), (102, False)]
    Path("toy", name).write_text(SOURCES[name].replace(old, new))
    assert run_toy() == (answer, True)
    assert len(list(Path("toy").rglob("*.nb[ic]"))) == 2


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_cache_is_replaced(run_toy, suffix):
    run_toy()
    (path,) = Path("toy").rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:20])
    assert [run_toy(), run_toy()] == [(102, True), (102, False)]


def test_a_cache_that_cannot_be_written_costs_only_time(run_toy):
    run_toy()
    for path in list(Path("toy").rglob("*.nb[ic]")):
        path.unlink()
        path.mkdir()  # This stops even the superuser.
    assert run_toy() == (102, True)


def test_kernels_are_cached_where_neither_the_package_nor_the_home_can_be_written(
    run_toy, monkeypatch
):
    for blocked in ("toy/__pycache__", "home"):
        Path(blocked).touch()
    Path("tmp").mkdir()
    for key in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(key, str(Path("home").absolute()))
    monkeypatch.setattr(tempfile, "tempdir", str(Path("tmp").absolute()))
    cache._announce_compiling.cache_clear()
    assert [run_toy(), run_toy()] == [(102, True), (102, False)]
    assert list(Path("tmp").rglob("*.nbc"))


def test_the_first_run_says_what_it_waits_for(run_toy, capsys):
    cache._announce_compiling.cache_clear()
    run_toy()
    assert "compiling the model" in capsys.readouterr().err
    cache._announce_compiling.cache_clear()
    run_toy()
    assert capsys.readouterr().err == ""


def test_a_subroutine_serves_kernels_and_stays_plain_for_python():
    @compiler.subroutine
    def twice(number):
        return 2 * number

    @compiler.inlined
    def more(number):
        return twice(number) + twice(3)

    assert numba.njit(lambda number: more(number) + twice(4))(1) == 16
    assert twice("a") == "aa"


def test_a_negative_index_counts_from_the_end():
    @compiler.inlined
    def last(numbers, at):
        return numbers[at] + numbers[-1]

    assert numba.njit(lambda numbers, at: last(numbers, at))(np.arange(4), -2) == 5


def test_no_other_model_imports_the_compiler_or_the_solver():
    code = "import callrm, sys; callrm.optimize(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, STARTERS["callable"]], text=True)
    assert not {"numba", "highspy"} & set(modules.split())


@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_without_the_compiler_every_method_gives_the_same_numbers(network_settings):
    budgets = ("least", "gain", "most", "round", "hindsight", "rival", "trial")
    tiny = {f"{name}_work": 1 for name in budgets} | {"most_rollouts": 32, "tuning_rounds": (1,)}
    tiny |= {"first_rounds": 1, "last_rounds": 1, "fewest_stages": 1, "fewest_steps": 6}
    tiny |= {"quantiles": (2, 2, 2), "price_points": (2, 2), "bin_bits": 3}
    tiny |= {"twice_tuned_requests": 0, "steps_a_request": 1}
    small = {"demand_scale": 0.08, "resources.AM.capacity": 1, "resources.PM.capacity": 1}
    small["curves"] = {"early": [3, 1], "late": [0, 2]}
    small["sweep.method"] = ["decomposition", "exact", "lp"]
    code = f"""
import functools, sys, callrm
from callrm.models.network import MODEL, solve
from callrm.models.network.settings import Settings
vars(MODEL)["solve"] = functools.partial(solve, settings=Settings(**{tiny}))
print(*callrm.optimize(sys.argv[1], overrides={small}).expected_revenue)
"""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code, EXAMPLES["choice"]]
    plain = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}).split()
    network_settings(Settings(**tiny))
    compiled = callrm.optimize(EXAMPLES["choice"], overrides=small).expected_revenue.tolist()
    assert list(map(float, plain)) == pytest.approx(compiled) and min(compiled) > 0


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        ("long-kernel", "planning.tables.Programs.solve"),
        ("hard-bookings", "inputs.problem.shortages"),
    ],
)
def test_ctrl_c_is_heard_in_the_middle_of_long_work(name, entry):
    """Either would go on for minutes."""
    child = start_child("interrupted_in", f"callrm.models.network.{entry}", "optimize", HARD[name])
    said = messages(child)
    assert (child.returncode, said.splitlines()[-1]) == (130, "interrupted")
