"""The numbers that trade the network model's accuracy against its time and memory."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """The budgets and constants that `solve` takes beside a problem. A scenario cannot set them.

    A budget of work that is counted in requests also counts a quarter for each way and stream.
    """

    # Choosing the method.
    quick_work: float = 4e8
    """The most states times steps, products and premiums for which `auto` is `exact`."""

    # The exact program.
    steps_a_request: int = 3
    """The Runge-Kutta steps in continuous time, for each request of the busiest period."""
    fewest_steps: int = 60

    # The decomposition.
    first_rounds: int = 5
    """The rounds of programs and simulation without callables, which all premiums share."""
    last_rounds: int = 2
    damping: float = 0.5
    """How far the quantiles of the bid prices move towards those of the latest simulation."""
    most_unions: int = 12
    """The number of unions beyond which overlapping pools get only the scarce ones."""
    near_hindsight: float = 0.995
    """The share of hindsight from which pools are not tried against pricing by way."""
    parts: int = 6
    """The number of parts of a split ticket."""
    bin_bits: int = 6
    """Each doubling of a request's value is divided into 2 ** bin_bits bins."""
    most_bands: int = 5
    """The most different participations. Further ones are rounded to these."""
    fewest_stages: int = 24
    most_stages: int = 800
    """The times in the whole horizon at which the programs' values are kept."""
    most_entries: int = 1_200_000
    """The most stages, times the products that each program goes through in a stage."""
    most_values: int = 35_000_000
    """The most values in the tables of all programs together."""
    most_levels: int = 48
    """The rows of a table, each for a number of callables held."""
    program_work: float = 4e6
    """The requests times states beyond which a program counts its seats in blocks."""
    most_snapshots: int = 64
    """The times at which a simulation records the bid prices."""
    round_work: float = 800_000
    """The requests that are simulated in a round, in 16 to 256 samples."""
    quantiles: tuple[int, int, int] = 16, 8, 4
    """The quantiles of a bid price: on a small network, a larger one, and one with much choice."""
    price_points: tuple[int, int] = 16, 5
    """The bid prices at which a market's best set is found: on a small network and a larger one."""
    small_entries: int = 20_000
    many_choices: int = 200_000
    """The stages times products from which those two take their second and third number."""

    # Tuning the decomposition.
    tuned_requests: tuple[int, int] = 100, 900
    """The most requests of a tuned network: without, and with a choice of ways or of products."""
    twice_tuned_requests: int = 100
    """The most requests for which pricing by pool and by way are both tuned and compared."""
    tuned_pools: int = 24
    tuning_work: float = 2.6e6
    most_rollouts: int = 96_000
    tuning_rounds: tuple[int, ...] = 1, 1, 2, 3, 5
    """Each round's share of the rollouts. The first policies are soon outdone, so get few."""
    tuning_memory: float = 0.7
    """The weight that a round's rollouts keep in the next."""
    undamped_requests: int = 100
    """The most requests for which a correction is applied in full."""
    markup_spread: float = 0.08
    coefficient_spreads: tuple[float, ...] = 0.3, 0.15, 0.07, 0.03, 0.01, 0.001
    """The priors' standard deviations. Of the second kind, the one that fits best is taken."""

    # Playing a policy.
    lp_solves: int = 5
    rebalancings: int = 128
    """The most times at which a policy that prices by way moves its tickets."""
    products_a_request: int = 16
    """A larger group has its set chosen anew only after one request for every so many products."""
    trial_work: float = 5.6e5
    """The requests on which premiums are compared."""
    rival_work: float = 4e5
    """The most requests on which a policy is set against each of its rivals."""

    # Estimating revenues.
    precision: float = 5e-4
    """The standard error to reach, as a share of the revenue."""
    gain_precision: float = 0.03
    least_work: float = 1e6
    gain_work: float = 1e7
    most_work: float = 1e9
    """The requests to simulate: at least, at most for the gain's sake, and at most."""
    forecast_work: float = 400_000
    """The requests for each wrong forecast, and for each source of the gain."""
    revisions: int = 12
    """The times at which a seller who learns revises the forecast."""
    strengths: tuple[float, ...] = 0.35, 0.65, 1.0, 1.45, 2.1
    """The multiples of the forecast for which that seller has tables."""

    # Bounds.
    lagrangian_work: float = 1.5e9
    """The Lagrangian bound's budget, in seats times products times steps times rounds."""
    lagrangian_rounds: tuple[int, int] = 8, 80
    lagrangian_strides: tuple[float, float] = 0.5, 0.015
    """The first and the last move of a fare's split, as shares of the fare."""
    lagrangian_momentum: float = 0.8
    hindsight_work: float = 1.2e6
    """The most entries of linear programs to solve, where each solve counts as 600 more."""


DEFAULTS = Settings()
