"""Names that look the same are the same."""

import re
from unicodedata import normalize

_SPACES = re.compile("[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_UNSEEN = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")


def normalized(name: str) -> str:
    """Returns a name with plain spaces, composed accents and no invisible marks."""
    return name if name.isascii() else normalize("NFC", _UNSEEN.sub("", _SPACES.sub(" ", name)))


def slug(name: str) -> str:
    """Returns a name as a short part of a file's name, which may be empty."""
    return re.sub(r"\W+", "-", name).strip("-")[:40]
