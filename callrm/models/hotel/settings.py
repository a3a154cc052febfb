"""How much the hotel model simulates. The policy itself tunes nothing."""

from dataclasses import dataclass
from typing import ClassVar

_LARGE = 120_000


@dataclass(frozen=True)
class Effort:
    """Work is counted in the nights that requests ask for, each about a microsecond."""

    work: float
    fewest: int
    """The samples of a hotel that is too large for that work."""

    def samples(self, work: float) -> int:
        """For samples of this `work`. Those of a vast hotel vary little, so a quarter will do."""
        fewest = self.fewest * min(max(_LARGE / work, 0.25), 1)
        return max(int(self.work / work), int(fewest), 2)


@dataclass(frozen=True)
class Settings:
    in_use: ClassVar["Settings"]

    estimate: Effort = Effort(6e5, 32)
    """For the result's columns."""
    search: Effort = Effort(1.2e5, 12)
    """For each premium that is tried."""
    hindsight: Effort = Effort(8e4, 8)
    nightly: Effort = Effort(2e6, 64)
    """For the occupancy and the risk of a walk on each night."""
    alternative: Effort = Effort(3e5, 8)
    """For each other participation, notice and walk cost in the report."""
    forecast: Effort = Effort(1.2e5, 6)
    """For each wrong forecast, and each source of the gain."""
    simulate: Effort = Effort(2e6, 40)
    """For `simulate` and the report's risk, unless the user gives the samples."""


Settings.in_use = Settings()
