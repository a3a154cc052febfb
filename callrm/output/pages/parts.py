"""What a page is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from callrm.models.exhibits import Chart, Listing


@dataclass(frozen=True)
class Part:
    """One section of a page, under its heading."""

    heading: str
    sentences: Sequence[str] = ()
    exhibits: Sequence[Chart | Listing] = ()
    is_verdict: bool = False
    """Whether its first sentence is the one to act on."""
    cautions: Sequence[str] = ()


class Origin(NamedTuple):
    """What a page was made from, in full. The page shows only what is safe to send."""

    command: str
    inputs: dict[str, Any]
    files: Sequence[Path]


def warnings_part(cautions: Sequence[str]) -> list[Part]:
    """Returns the part with the warnings, or none if there are no warnings."""
    return [Part("Warnings", cautions=cautions)] if cautions else []
