"""The media type that a `format` names."""

import re
import unicodedata

from cadal_ld import bundled

_KNOWN = {
    name.lower(): row["media_type"]
    for row in bundled.table("meaning/media_types.tsv")
    for name in [row["media_type"], *row["extensions"].split(), *row["other_names"].split()]
}
_MEDIA_TYPE = re.compile(r"(?:application|audio|font|image|model|text|video)/[a-z0-9](?:[a-z0-9.+_-]*[a-z0-9])?")


def media_type(text: str) -> str:
    """`Image/Djvu(.djvu)` and `DjVu` give `image/vnd.djvu`. Empty if the text names no media type."""
    text = unicodedata.normalize("NFKC", text).lower()
    if named := _MEDIA_TYPE.match(text):
        return _KNOWN.get(named[0], named[0])
    extension = re.search(r"\(\.(\w+)", text)
    return _KNOWN.get(extension[1] if extension else text.lstrip("."), "")
