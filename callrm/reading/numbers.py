"""Numbers as people type them in spreadsheets: `$1,200.50`, `1.200,5 €`, `12 %`."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from statistics import median

from callrm.errors import Cause

_ISO_4217 = """
AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD
CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD
GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD
KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK
NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD
SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD
XCG XOF XPF YER ZAR ZMW ZWG
"""
_THREE_DECIMALS = re.compile("BHD|IQD|JOD|KWD|LYD|OMR|TND")
CURRENCY = (
    rf"(?:[A-Z]{{0,3}}\$|[¢-¥₠-⃀฿円元]|{'|'.join(_ISO_4217.split())}|kr\.?|Ft|zł|Kč|lei|Rp|Fr\.)"
)
_FORMATTED = re.compile(
    rf"([-+]?) *(?:{CURRENCY} *)?([-+]?)([\d.,' ]+?)([eE][-+]?\d{{1,3}})? *(%|{CURRENCY})?"
)
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019", "--'", "\u200b\u200e\u200f\ufeff")
_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", "kr.": "kr"}
_SIGNS |= {"Ft": "HUF", "zł": "PLN", "Kč": "CZK", "lei": "RON", "Rp": "IDR", "Fr.": "CHF"}
_PLAIN_WHOLE = re.compile(r"[0-9]{1,15}")
_FEWEST_PLAIN = 3


class AmbiguousNumberError(ValueError):
    """A text such as "1,234" could be either of two numbers."""


def _plain_digits(digits: str, mark: str) -> str | None:
    """Returns the digits in Python's form, if they are well formed with this decimal mark."""
    other = "," if mark == "." else "."
    grouped = rf"[1-9]\d{{0,2}}([{other}' ])(?:\d{{2,3}}\1)*\d{{3}}"
    if not re.fullmatch(rf"(?=.*\d)(?:\d*|{grouped})(?:[{mark}]\d*)?", digits):
        return None
    return re.sub(rf"[{other}' ]", "", digits).replace(mark, ".")


@lru_cache(maxsize=2**15)
def readings(text: str) -> dict[str, float]:
    """Returns the value under each decimal mark for which `text` is a number."""
    text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).strip().removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if len(text) > 60 or not (match := _FORMATTED.fullmatch(text)):
        return {}
    before, after, digits, exponent, unit = match.groups(default="")
    if before and after:
        return {}
    forms = {mark: _plain_digits(digits.strip(), mark) for mark in ".,"}
    scale = 100 if unit == "%" else 1
    return {
        mark: float(Decimal(before + after + form + exponent) / scale)
        for mark, form in forms.items()
        if form
    }


def evident_mark(cells: Iterable[object]) -> str | None:
    """Returns the decimal mark that some of a column's cells prove and none contradicts.

    Where no cell proves one, the plain numbers may: beside 920 and 970, `1.060` is 1060.
    """
    texts = {cell for cell in cells if isinstance(cell, str)}
    marked = [found for text in texts if not text.isdigit() and (found := readings(text))]
    marks = {next(iter(found)) for found in marked if len(found) == 1}
    if not marks:
        plain = [int(text) for text in texts if _PLAIN_WHOLE.fullmatch(text) and int(text)]
        unclear = [found for found in marked if found["."] != found[","]]
        if not unclear or len(plain) < _FEWEST_PLAIN:
            return None
        for mark in ".,":
            if 0.1 < median(abs(found[mark]) for found in unclear) / median(plain) < 10:
                marks.add(mark)
    return marks.pop() if len(marks) == 1 else None


def currencies(cells: Iterable[object]) -> list[str]:
    """Returns the currencies that the cells name. A code and its usual sign are one."""
    signs = re.findall(CURRENCY, "\n".join(cell for cell in cells if isinstance(cell, str)))
    return list(dict.fromkeys(_SIGNS.get(sign, sign) for sign in signs))


def read_number(text: str, mark: str | None, delimiter: str, whole: bool) -> float | None:
    """Returns the number in a text, or None. `mark` is the decimal mark, if it is known."""
    if _PLAIN_WHOLE.fullmatch(text):
        return int(text)
    found = readings(text)
    values = set(found.values())
    if len(values) < 2:
        return values.pop() if values else None
    if mark:
        return found[mark]
    if re.search(CURRENCY, text) and not _THREE_DECIMALS.search(text):
        return max(values, key=abs)  # No other money has three decimals.
    if delimiter == ",":
        return found["."]
    if whole and not min(values, key=abs).is_integer():
        return max(values, key=abs)
    small, large = sorted(values, key=abs)
    message = (
        f'"{text}" is ambiguous: it could be {small:g} or {large:g}; '
        "write it without a thousands separator, or with other than three decimals"
    )
    raise AmbiguousNumberError(Cause(message, "ambiguous"))
