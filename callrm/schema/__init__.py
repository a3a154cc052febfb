"""The parts from which a model's typed problem is built."""

from callrm.schema.section import Doubt, Faults, Section, rule
from callrm.schema.values import (
    Amount,
    Count,
    Fare,
    FareOrAuto,
    Name,
    Number,
    Positive,
    Share,
    Whole,
    expecting,
)

__all__ = [
    "Amount",
    "Count",
    "Doubt",
    "Fare",
    "FareOrAuto",
    "Faults",
    "Name",
    "Number",
    "Positive",
    "Section",
    "Share",
    "Whole",
    "expecting",
    "rule",
]
