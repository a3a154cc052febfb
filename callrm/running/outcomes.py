"""What runs give, as plain data."""

from dataclasses import dataclass, field

from callrm.models.exhibits import Table
from callrm.models.protocol import Problem, Result, Row


@dataclass(frozen=True)
class Outcome:
    row: Row
    cautions: list[str] = field(default_factory=list)
    details: dict[str, Table] = field(default_factory=dict)
    result: Result | None = None


@dataclass(frozen=True)
class Batch:
    rows: list[Row]
    """In the order of the runs, and all with the same columns."""
    problem: Problem | None
    """That of the first run that succeeded."""
    result: Result | None
    """That of the only run, if there is just one and it succeeded."""
    cautions: list[str]

    @property
    def errors(self) -> list[str]:
        return [str(row["error"]) for row in self.rows if row.get("error")]

    @property
    def names(self) -> tuple[str, ...]:
        """Those that end some columns."""
        return self.problem.names() if self.problem else ()
