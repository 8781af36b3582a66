"""Where the files that ship with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def folder(name: str) -> Path:
    """`shapes`, `vocab` or `site`: inside the package in a wheel, beside it in a checkout."""
    packaged = _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name


def table(path: str) -> list[dict[str, str]]:
    """The rows of a TSV file in the package. `#` starts a comment line; absent cells and `-` are empty."""
    lines = (_PACKAGE / path).read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return [
        dict.fromkeys(header, "") | {name: cell for name, cell in zip(header, row, strict=False) if cell != "-"}
        for row in rows
    ]
