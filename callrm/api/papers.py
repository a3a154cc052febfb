"""Reproduces the published tables."""

from typing import TYPE_CHECKING, NamedTuple

from callrm.api.arguments import PathLike, as_frame, as_path, as_whole, expect

if TYPE_CHECKING:
    from pandas import DataFrame

    from callrm.papers.checks import Reproduction


class _Tables(NamedTuple):
    table: "DataFrame"
    checks: "DataFrame"


class Reproduced(_Tables):
    """A recomputed table and its checks, which a notebook displays in the paper's layout."""

    _computed: "tuple[str, Reproduction] | None" = None

    def _repr_markdown_(self) -> str | None:
        from callrm.output.papers.notebooks import displayed

        return displayed(*self._computed) if self._computed else None


def reproduce(
    name: str, *, out_dir: PathLike | None = None, jobs: int = 1, scheduler: str | None = None
) -> Reproduced:
    """A published table computed again, and the check of each of its printed cells."""
    from callrm.commands import reproducing

    expect("name", name, str, "the name of a table")
    reproducing.check_names([name])
    done, _ = reproducing.reproduce(
        name, as_path("out_dir", out_dir), as_whole("jobs", jobs, 0), scheduler
    )
    pair = Reproduced(as_frame(done.rows), as_frame([check._asdict() for check in done.checks]))
    pair._computed = name, done
    return pair
