import os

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
def few_samples(monkeypatch):
    """Networks simulate a tenth as much, for tests that do not judge their precision."""
    from callrm.models.network.booking import estimates
    from callrm.models.network.explain import forecasts
    from callrm.models.network.explain import sources as doubts
    from callrm.models.network.planning import methods as planner
    from callrm.models.network.planning import tuning

    monkeypatch.setattr(tuning, "_REPLAYS", (4_000, 4_000))
    for module in (estimates, doubts):
        monkeypatch.setattr(module, "PRECISION", 3 * module.PRECISION)
    budgets = {
        estimates: "_LEAST_WORK _MOST_WORK _GAIN_WORK",
        forecasts: "_WORK",
        planner: "_TRIAL_WORK",
    }
    for module, names in budgets.items():
        for name in names.split():
            monkeypatch.setattr(
                module, name, getattr(module, name) / (100 if "MOST" in name else 10)
            )
