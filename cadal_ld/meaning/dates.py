"""Dates as cataloguers write them. A date that could mean two things gives nothing, never a guess."""

import datetime
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from cadal_ld.model.text import has_han, simplify

# Later "years" belong to another calendar, such as the Buddhist or the Hebrew one.
_LAST_YEAR = 2200
# Before the Republic, Chinese months are lunar and are no months of the Gregorian year.
_REPUBLIC = 1912

_DIGITS = str.maketrans("〇○零一二三四五六七八九壹贰叁肆伍陆柒捌玖元正", "00012345678912345678911")
_TENS = {"廿": "二十", "念": "二十", "卅": "三十", "拾": "十"}
_NUMBER = re.compile("[〇○零一二三四五六七八九十壹贰叁肆伍陆柒捌玖拾廿念卅]+|元(?=年)|正(?=月)")
_LEAD = re.compile(r"^(?:ca?\.?|p|©|℗|cop\.?|copyright|i\.e\.|d\.?l\.?|impr\.?|约|公元|西元)\s*(?=\d)", re.IGNORECASE)
_TRAIL = re.compile(r"(?:[,;]\s*\D{0,6}\d{4}\D*|出版|印行|发行|初版|[,;]|(?<=\d{4})\.)$")
_DAY = re.compile(
    r"(\d{4}|\d{3}(?=年))(?:\s*[-./年,]\s*(?:(\d\d?)(?:\s*[-./月]\s*(?:(\d\d?)[日号]?)?)?)?)?(?:[T ]\d\d?:\d\d.*)?"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?")
_ROUGH = re.compile(r"(\d{3})[-.uxX?]|(\d\d)[-.uxX?]{2}|(\d{3})0(?:s|年代)")
_RANGE = re.compile(r"\s*(?:[-/~至或]|\bor\b)\s*")
_REPUBLICAN = re.compile(r"(?:中华)?民国?\s*(\d{1,3})(?!\d)\s*(年.*)?")
_UNKNOWN = re.compile(r"不详|不明|未知|^\W*(?:n\.?\s?d|s\.?\s?d|s\.?\s?a|unknown|date of .* not identified)\W*$", re.I)


@dataclass(frozen=True, slots=True)
class Period:
    """`iso` is set when the text is one certain date; `end` when it is a range with a known last year."""

    year: int
    end: int | None = None
    iso: str = ""


def is_unknown(text: str) -> bool:
    """Whether the cataloguer says in so many words that there is no date."""
    return bool(_UNKNOWN.search(simplify(text)))


@lru_cache(maxsize=20_000)
def read_date(text: str) -> Period | None:
    text = re.sub("[‐‑–—―−〜]+", "-", simplify(unicodedata.normalize("NFKC", text))).strip()
    if len(text) > 200:
        return None
    if period := _gregorian(re.sub(r"[\[\]<>]", "", text)):
        return period
    # The cataloguer's own Gregorian year wins over anything computed.
    supplied = re.search(r"[\[(]\s*([^\[\]()]*\d{3}[^\[\]()]*)[\])]", text)
    if supplied and (period := _gregorian(re.sub(r"^(\d{3})$", r"0\1", supplied[1].strip()))):
        lunar = period.iso and period.year < _REPUBLIC and has_han(text)
        return Period(period.year, iso=period.iso[:4]) if lunar else period
    return _chinese(re.sub(r"[\[\]]", "", text)) if has_han(text) else _year_among_words(text)


def _gregorian(text: str) -> Period | None:
    text = _TRAIL.sub("", _LEAD.sub("", text.strip())).strip()
    if period := _single(text):
        return period
    text = re.sub(r"^(\d{4})/\d{2,4}(?=-)", r"\1", text)  # a serial that began in 2005/2006
    for dash in _RANGE.finditer(text):
        first, last = text[: dash.start()], _LEAD.sub("", text[dash.end() :])
        if not (start := _single(first.zfill(4) if first.isdecimal() and len(first) == 3 else first)):
            continue
        if not last.strip(".?…u ") or last == "9999":
            return Period(start.year)
        if re.fullmatch(r"\d\d", last) and re.fullmatch(r"\d{4}", first):
            last = first[:2] + last
        if (end := _single(last.zfill(4) if last.isdecimal() else last)) and (end.end or end.year) >= start.year:
            return Period(start.year, end.end or end.year)
    return None


def _single(text: str) -> Period | None:
    """One date, or one decade or century such as `193-`."""
    doubtful = text.endswith("?")
    bare = text.removesuffix("?")
    if rough := _ROUGH.fullmatch(bare) or _ROUGH.fullmatch(text):
        digits = rough[1] or rough[2] or rough[3]
        first = int(digits.ljust(4, "0"))
        return Period(first, int(digits.ljust(4, "9"))) if 0 < first <= _LAST_YEAR else None
    match = _COMPACT.fullmatch(bare) or _DAY.fullmatch(bare)
    if not match or bare.endswith("-"):
        return None
    parts = [int(part) for part in match.groups() if part]
    while len(parts) > 1 and not parts[-1]:  # 19940000: month and day unknown
        parts.pop()
    year, month, day = [*parts, 1, 1][:3]
    try:
        iso = datetime.date(year, month, day).isoformat()[: 1 + 3 * len(parts)]
    except ValueError:
        return None
    return Period(year, iso="" if doubtful else iso) if year <= _LAST_YEAR else None


def _arabic(numeral: re.Match[str]) -> str:
    text = "".join(_TENS.get(char, char) for char in numeral[0]).translate(_DIGITS)
    tens, ten, units = text.partition("十")
    return (tens or "1") + (units or "0") if ten else text


def _chinese(text: str) -> Period | None:
    """Years in Chinese numerals, and years of the Republic."""
    text = _NUMBER.sub(_arabic, text)
    if (republican := _REPUBLICAN.fullmatch(text)) and int(republican[1]):
        text = f"{int(republican[1]) + _REPUBLIC - 1}{republican[2] or ''}"
    return _gregorian(text)


def _year_among_words(text: str) -> Period | None:
    """`March 2001` or `01/02/2001`: the year is certain, whatever the rest means."""
    years = re.findall(r"\d{3,}", text)
    if len(years) == 1 and len(years[0]) == 4 and re.search(rf".[\s/.-]{years[0]}\W*$", text):
        return _single(years[0])
    return None
