import gc
import multiprocessing
import os
import pickle
import re
import tempfile
from contextlib import chdir
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Workers keep the memory of large arrays, which glibc would fetch from the system each time.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", "1000000000")
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", "1000000000")
# Child processes would each compile the package's sources again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# The server that forks child processes finds its modules only by this path.
os.environ["PYTHONPATH"] = str(Path(__file__).parent.parent)
# The libraries' objects live for the whole run, and need not be searched for garbage so often.
gc.set_threshold(50_000, 20, 100)
pytest.register_assert_rewrite("tests.helpers")
# In a new environment, two workers that import in one order would both compile every module.
if os.environ.get("PYTEST_XDIST_WORKER") == "gw1":
    for library in ("numba", "openpyxl", "matplotlib.figure", "pandas"):
        import_module(library)

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis would also draw the literals of whichever modules a worker has imported by then.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(autouse=True)
def folder():
    """Every test runs in an empty folder of its own."""
    with tempfile.TemporaryDirectory() as name, chdir(name):
        yield Path.cwd()


@pytest.fixture
def network_settings(monkeypatch):
    """Changes some of the network model's `Settings`, until the end of the test."""
    from callrm.models.network.settings import Settings

    def change(**fields):
        monkeypatch.setattr(Settings, "in_use", replace(Settings.in_use, **fields))

    return change


@pytest.fixture
def hotel_settings(monkeypatch):
    """The same for the hotel model."""
    from callrm.models.hotel.settings import Settings

    def change(**fields):
        monkeypatch.setattr(Settings, "in_use", replace(Settings.in_use, **fields))

    return change


@pytest.fixture
def few_samples(network_settings, hotel_settings):
    """Networks and hotels are planned roughly and simulate little, for tests that judge neither."""
    from callrm.models.hotel.settings import Effort

    hotel_settings(estimate=Effort(8e4, 4), alternative=Effort(2e3, 2), forecast=Effort(2e3, 2))
    hotel_settings(**dict.fromkeys(("search", "hindsight", "nightly", "simulate"), Effort(4e3, 3)))
    network_settings(
        precision=1.5e-3,
        least_work=2e4,
        gain_work=4e4,
        most_work=1e5,
        trial_work=2e4,
        forecast_work=1e4,
        rival_work=5e3,
        hindsight_work=1e4,
        lagrangian_work=1e7,
        first_rounds=2,
        last_rounds=1,
        round_work=1e4,
        most_snapshots=12,
        quantiles=(8, 4, 4),
        price_points=(8, 5),
        most_rollouts=1500,
        tuning_work=4e4,
        tuning_rounds=(1, 2),
        twice_tuned_requests=0,
        revisions=4,
        strengths=(0.6, 1.0, 1.5),
    )


@pytest.fixture
def fewest_samples(few_samples, hotel_settings):
    """Too few to tell whether a hotel's offer pays."""
    from callrm.models.hotel.settings import Effort

    hotel_settings(estimate=Effort(1.5e4, 3))


@pytest.fixture
def rough_sides(network_settings):
    """A network is planned in full, for tests that judge neither its bounds nor its rivals."""
    network_settings(hindsight_work=1e4, lagrangian_work=1e7, rival_work=5e3)


_SOLVED = {}


@pytest.fixture
def solved_once(monkeypatch):
    """A problem that an earlier test solved with the same settings is not solved again.

    This is for the many tests that take a starter's result and check what is made of it.
    """
    from callrm import models
    from callrm.models.duopoly import lattice
    from callrm.models.hotel.settings import Settings as HotelSettings
    from callrm.models.network.settings import Settings as NetworkSettings

    def solve(real, problem):
        settings = {"hotel": HotelSettings.in_use, "network": NetworkSettings.in_use}
        key = real, repr(problem), settings.get(real.__module__.split(".")[2])
        if key not in _SOLVED:
            _SOLVED[key] = real(problem)
        return _SOLVED[key]

    for model in map(models.find, models.NAMES):
        monkeypatch.setitem(vars(model), "solve", partial(solve, model.solve))
    # A report's wrong forecasts need more of these tables than the model keeps.
    tables = _SOLVED.setdefault(lattice.sales_tables, cache(lattice.sales_tables))
    monkeypatch.setattr(lattice, "sales_tables", tables)


@pytest.fixture
def fitted_once(monkeypatch):
    """Nor is a curve fitted again to the same departures, for the tests that share a sample."""
    from callrm.estimation.forecast import curves, regression

    def fit_curve(data):
        probe = data.likelihood(0 * data.days + 0.1, 1.0)
        if (key := pickle.dumps(data._replace(likelihood=probe))) not in _SOLVED:
            _SOLVED[key] = regression.fit_curve(data)
        return _SOLVED[key]

    monkeypatch.setattr(curves, "fit_curve", fit_curve)


@pytest.fixture
def forked_workers(monkeypatch):
    """Workers start as copies of one process, which has imported the libraries for them all."""
    from tests.helpers import FORKS

    monkeypatch.setattr(multiprocessing, "get_context", lambda _: FORKS)


@pytest.fixture
def no_pictures(monkeypatch):
    """A page's charts are left blank, for tests that read only its text."""
    monkeypatch.setattr("callrm.output.pages.draw", lambda *_, **__: b"")


@pytest.fixture
def one_wrong_forecast(monkeypatch):
    """Wrong forecasts take most of a report's time. This is for tests that read other parts."""
    monkeypatch.setattr("callrm.running.study.FACTORS", (0.8,))


def pytest_collection_modifyitems(items):
    """Each worker gets a slice of the tests, so two of them start by compiling one model each.

    The tests that fork follow the network's, and those that share their solves follow the hotel's,
    so that one worker gets them all.
    """

    def place(item):
        if "hotel" in item.nodeid:
            return 3 if "network" in item.nodeid else 2
        if re.search("network|numerics", item.nodeid):
            return 0
        if "forked_workers" in item.fixturenames or "test_batches" in item.nodeid:
            return 0.5
        return 4 if {"solved_once", "fitted_once"} & set(item.fixturenames) else 1

    items.sort(key=place)
    half, first_hotel = len(items) // 2, sum(place(item) < 2 for item in items)
    if half < first_hotel:
        items[:] = [*items[:half], *items[first_hotel:], *items[half:first_hotel]]


def pytest_collection_finish():
    gc.freeze()


def pytest_sessionfinish():
    """Python would search everything that the tests built for garbage as it exits."""
    gc.freeze()
