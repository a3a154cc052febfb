"""The nouns in which an airline and a hotel differ. The key `words` chooses between them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Words:
    """The nouns that a sentence for the user is written with. An added s makes the plural."""

    seat: str
    ticket: str
    fare: str
    departure: str
    flight: str
    """What one run of a scenario sells: a flight on one date, or a night."""
    schedule: str
    """All the runs of a scenario together."""
    service: str
    """What the column `flight` names: a flight on all of its dates, or a property."""
    services: str

    def label(self, column: str) -> str:
        """Returns what a sentence calls a column of labels."""
        return self.service if column == "flight" else column


AIRLINE = Words("seat", "ticket", "fare", "departure", "flight", "schedule", "flight", "flights")
HOTEL = Words("room", "room", "rate", "night", "night", "period", "property", "properties")
