"""The place of a class in the Chinese Library Classification (CLC) or the Siku classification."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from cadal_ld import bundled
from cadal_ld.model.text import fold

_ROWS = bundled.table("meaning/classes.tsv")
_MAIN = {(row["scheme"], row["key"]): row for row in _ROWS if row["key"]}
_CLC = re.compile(r"(?:T[A-Z]|[A-Z])(?:\d{1,3}(?:\.\d{1,3})*)?(?![A-Za-z\d])")


@dataclass(frozen=True, slots=True)
class Class:
    key: str
    notation: str = ""
    zh: str = ""
    en: str = ""


def clc_path(number: str) -> list[Class]:
    """From the main class down to `number`: I, I2, I24, I246, I246.5. Empty if it is no CLC number."""
    number = re.sub(r"^[a-z]+", lambda m: m[0].upper(), unicodedata.normalize("NFKC", number).replace(" ", ""))
    stem = _CLC.match(number)
    main = _MAIN.get(("CLC", number[:1]))
    if not stem or not main:
        return []
    # Auxiliary signs (-43, =6, /26) are not part of the hierarchy.
    notations = dict.fromkeys([*(stem[0][:end].rstrip(".") for end in range(1, stem.end() + 1)), number])
    return [Class(main["key"], main["key"], main["zh"], main["en"])] + [Class(n, n) for n in list(notations)[1:]]


@cache
def _siku_classes() -> dict[str, str]:
    labels = [label for row in _ROWS if not row["key"] for label in row["zh"].split()]
    return {fold(label).removesuffix("类"): label for label in labels}


def siku_path(text: str) -> list[Class]:
    """`史部 紀傳類` and `史 纪传` give one path. Empty if the text does not start with a division."""
    division, *names = re.findall(r"[^\W_]+", re.sub("^([經经史子集叢丛]部)", r"\1 ", text)) or [""]
    main = _MAIN.get(("SKC", fold(division).removesuffix("部")))
    if not main:
        return []
    path = [Class(main["key"], zh=main["zh"], en=main["en"])]
    for name in names:
        label = _siku_classes().get(fold(name).removesuffix("类"), name) if len(path) == 1 else name
        path.append(Class(f"{path[-1].key} {label}", zh=label))
    return path
