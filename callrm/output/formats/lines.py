"""Users' text on one line. Messages need this too, so it imports no numerical library."""

import re


def one_line(text: str) -> str:
    """Without line breaks, or the control characters that a terminal would act on."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)
