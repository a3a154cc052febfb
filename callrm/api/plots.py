"""Draws a scenario's results."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from callrm.api.arguments import (
    PathLike,
    ScenarioLike,
    as_names,
    as_path,
    as_request,
    as_sampling,
    checked,
    expect,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    scenario: ScenarioLike,
    x: str | None = None,
    y: str | Sequence[str] | None = None,
    by: str | Sequence[str] | None = None,
    *,
    out: PathLike | None = None,
    samples: int | None = None,
    seed: int = 0,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "Figure":
    """The matplotlib figure of `--plot`, which is also written to any `out`.

    For several runs, it shows the results `y` along the column `x`, with a line for each value of
    the axes or labels `by`. For one run, `x` and `y` name columns of its `details`. With
    `samples`, the results are those of `simulate`.
    """
    from callrm.commands.plotting import Plotting

    expect("x", x, str | None, "the name of a column")
    count, seed = as_sampling(samples, seed)
    request = as_request(scenario, overrides, cases, jobs, scheduler)
    plotting = Plotting(
        request.scenario,
        bool(count),
        x,
        [] if y is None else as_names("y", y),
        None if by is None else as_names("by", by),
        as_path("out", out),
    )
    plotting.check()
    return plotting.draw(checked(request.run(request.task(samples=count or None, seed=seed))))
