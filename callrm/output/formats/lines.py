"""Users' text on one line. Messages need this too, so it imports no numerical library."""

import re


def one_line(text: str) -> str:
    """Returns the text with a space for each line break or other control character."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)
