"""What a page is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

from callrm.models.exhibits import Chart, Listing


@dataclass(frozen=True)
class Part:
    heading: str
    sentences: Sequence[str] = ()
    exhibits: Sequence[Chart | Listing] = ()
    is_verdict: bool = False
    """Whether its first sentence is the one to act on."""
    cautions: Sequence[str] = ()
