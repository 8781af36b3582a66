"""Many records as one dataset, in which each shared triple stands once."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing

_REMEMBERED = 200_000


def as_one_dataset(descriptions: Iterable[tuple[str, str]]) -> Iterator[str]:
    """N-Triples from pairs of own and shared lines: the records in order, then the shared nodes, sorted."""
    # An unnamed database lives in a temporary file, so memory does not grow with the number of agents.
    with closing(sqlite3.connect("")) as shared:
        shared.execute("CREATE TABLE lines (line TEXT PRIMARY KEY) WITHOUT ROWID")
        recent: set[str] = set()
        for own, lines in descriptions:
            yield own
            new = set(lines.split("\n")[:-1]) - recent
            shared.executemany("INSERT OR IGNORE INTO lines VALUES (?)", zip(new, strict=True))
            if len(recent) > _REMEMBERED:
                recent.clear()
            recent |= new
        rows = shared.execute("SELECT line FROM lines ORDER BY line")
        while some := rows.fetchmany(500):
            yield "".join(f"{line}\n" for (line,) in some)
