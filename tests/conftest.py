import os
import re
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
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


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Every test runs in an empty folder of its own."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def network_settings(monkeypatch):
    """Changes some of the network model's `Settings`, until the end of the test."""
    from callrm.models.network.settings import Settings

    def change(**fields):
        monkeypatch.setattr(Settings, "in_use", replace(Settings.in_use, **fields))

    return change


@pytest.fixture
def few_samples(network_settings):
    """Networks simulate a tenth as much, for tests that do not judge their precision."""
    network_settings(
        precision=1.5e-3,
        least_work=1e5,
        gain_work=3e5,
        most_work=1e6,
        trial_work=8e4,
        forecast_work=4e4,
        rival_work=6e4,
        hindsight_work=1e5,
        most_rollouts=4000,
        tuning_work=2e5,
        round_work=1e5,
    )


def pytest_collection_modifyitems(items):
    """Networks come first, so that one worker compiles the kernels while the others do not."""
    items.sort(key=lambda item: not re.search("network|numerics", item.nodeid))
