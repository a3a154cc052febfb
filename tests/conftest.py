import os
import tempfile
from contextlib import chdir
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Child processes run in other folders, and must find this checkout.
os.environ["PYTHONPATH"] = str(Path(__file__).parent.parent)
pytest.register_assert_rewrite("tests.helpers")

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis would also draw the literals of whichever modules a worker has imported by then,
# so that a seeded test could pass alone and fail among the others. It has no setting for that.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(autouse=True)
def folder():
    """Every test runs in an empty folder of its own."""
    with tempfile.TemporaryDirectory() as name, chdir(name):
        yield Path.cwd()


@pytest.fixture
def network_settings(monkeypatch):
    """Returns a function that has the commands solve networks with the given `Settings`."""
    from callrm.models.network import MODEL, solve

    def use(settings):
        monkeypatch.setitem(vars(MODEL), "solve", partial(solve, settings=settings))

    return use


@pytest.fixture
def hotel_settings(monkeypatch):
    """Returns a function that has the commands solve hotels with the given `Settings`."""
    from callrm.models.hotel import MODEL, solve

    def use(settings):
        monkeypatch.setitem(vars(MODEL), "solve", partial(solve, settings=settings))

    return use


@pytest.fixture
def few_samples(network_settings, hotel_settings):
    """Networks and hotels are planned roughly and simulate little, for tests that judge neither."""
    from tests.models.hotel.hotels import quick
    from tests.models.network.cases import FEW

    hotel_settings(quick())
    network_settings(FEW)


@pytest.fixture
def fewest_samples(few_samples, hotel_settings):
    """Too few to tell whether a hotel's offer pays."""
    from callrm.models.hotel.settings import Effort
    from tests.models.hotel.hotels import quick

    hotel_settings(quick(estimate=Effort(1.5e4, 3)))


@pytest.fixture
def no_pictures(monkeypatch):
    """A page's charts are left blank, for tests that read only its text."""
    monkeypatch.setattr("callrm.output.pages.page.draw", lambda *_, **__: b"")


@pytest.fixture
def one_wrong_forecast(monkeypatch):
    """Wrong forecasts take most of a report's time. This is for tests that read other parts."""
    monkeypatch.setattr("callrm.running.study.FACTORS", (0.8,))
