"""How much the hotel model simulates. The hurdle rates themselves tune nothing."""

from dataclasses import dataclass

VAST = 120_000
"""Beyond so much work in a sample, a hotel's samples vary little."""


@dataclass(frozen=True)
class Effort:
    """A budget, counted in the nights that requests ask for, each about a microsecond."""

    work: float
    fewest: int
    """The samples of a hotel that is too large for that work."""

    def samples(self, work: float) -> int:
        """Returns the samples of this `work`. A vast hotel's vary little, so a quarter will do."""
        fewest = self.fewest * min(max(VAST / work, 0.25), 1)
        return max(int(self.work / work), int(fewest), 2)


@dataclass(frozen=True)
class Settings:
    """The budget of each simulation."""

    estimate: Effort = Effort(8e5, 40)
    """The budget for the result's columns."""
    search: Effort = Effort(1.6e5, 12)
    """The budget for each premium that is tried."""
    rivals: Effort = Effort(1.2e6, 16)
    """The largest budget for a rival that stays near the hurdle rates."""
    hindsight: Effort = Effort(8e4, 8)
    nightly: Effort = Effort(1e6, 8)
    """The budget for the occupancy and the risk of a walk on each night."""
    near_nights: Effort = Effort(1e6, 48)
    """The same for the next two weeks, whose walks can no longer wait."""
    alternative: Effort = Effort(4e5, 12)
    """The budget for each other participation, notice and walk cost in the report."""
    forecast: Effort = Effort(1.6e5, 8)
    """The budget for each wrong forecast, and each source of the gain."""
    group: Effort = Effort(2.5e5, 20)
    """The budget for each arrival date of a group's quote."""


DEFAULT_SETTINGS = Settings()
