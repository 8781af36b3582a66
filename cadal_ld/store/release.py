"""A release: an immutable folder with the catalogue, the triple store and the dumps."""

import gzip
import hashlib
import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import IO, Self, cast

import pyoxigraph
from pyoxigraph import RdfFormat, Store

from cadal_ld import __version__
from cadal_ld.errors import CadalError
from cadal_ld.pipeline.run import Progress
from cadal_ld.rdf.dataset import as_one_dataset
from cadal_ld.rdf.terms import PREFIXES
from cadal_ld.store.catalogue import Catalogue
from cadal_ld.store.folder import PublishedFolder

CATALOGUE, STORE, DUMPS, _MANIFEST = "catalogue.sqlite", "store", "dumps", "release.json"
CHECKSUMS = "SHA256SUMS"
_TURTLE, _NTRIPLES = "all.ttl.gz", "all.nt.gz"


@dataclass(frozen=True)
class Manifest:
    number: int
    created: str
    software: str
    base_uri: str
    records: int
    triples: int
    #: The SHA-256 of each dump.
    dumps: dict[str, str]


class Release:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            self.manifest = Manifest(**json.loads((path / _MANIFEST).read_bytes()))
        except (OSError, ValueError, TypeError) as error:
            raise CadalError(f"The release in {path} is damaged ({error}). Restore it from a backup.") from None

    @classmethod
    def current(cls, folder: PublishedFolder) -> Self:
        number = folder.current()
        if number is None:
            raise CadalError(f"{folder.path} has no release yet. Make one with: cadal-ld publish SOURCE")
        return cls(folder.release_path(number))

    def catalogue(self) -> closing[Catalogue]:
        return closing(Catalogue(self.path / CATALOGUE))

    @cached_property
    def store(self) -> Store:
        try:
            return Store.read_only(str(self.path / STORE))
        except (OSError, RuntimeError) as error:
            raise CadalError(f"The release in {self.path} is damaged ({error}). Restore it from a backup.") from None


def build(path: Path, number: int, base: str, catalogue: Catalogue, progress: Progress) -> None:
    """Make the dumps and the store from the catalogue, and the manifest last."""
    dumps = path / DUMPS
    dumps.mkdir()
    records = catalogue.count()

    def descriptions() -> Iterator[tuple[str, str]]:
        for done, description in enumerate(catalogue.descriptions(), 1):
            if done % 500 == 0 or done == records:
                progress("Writing the N-Triples dump", done, records)
            yield description

    triples = 0
    with _compressing(dumps / _NTRIPLES) as output:
        for chunk in as_one_dataset(descriptions()):
            triples += chunk.count("\n")
            output.write(chunk.encode())
    progress("Writing the Turtle dump", 0, None)
    with _expanding(dumps / _NTRIPLES) as lines, _compressing(dumps / _TURTLE) as output:
        quads = pyoxigraph.parse(lines, RdfFormat.N_TRIPLES)
        pyoxigraph.serialize(quads, output, RdfFormat.TURTLE, prefixes=PREFIXES)
    progress("Loading the triple store", 0, None)
    _load(path / STORE, dumps / _NTRIPLES)
    checksums = {name: _sha256(dumps / name) for name in (_TURTLE, _NTRIPLES)}
    (dumps / CHECKSUMS).write_bytes("".join(f"{checksum}  {name}\n" for name, checksum in checksums.items()).encode())
    created = datetime.now(UTC).isoformat(timespec="seconds")
    manifest = Manifest(number, created, __version__, base, records, triples, checksums)
    (path / _MANIFEST).write_text(json.dumps(asdict(manifest), indent=1) + "\n", encoding="utf-8")


def _compressing(path: Path) -> IO[bytes]:
    """No timestamp, so that the same triples give the same checksum."""
    return cast(IO[bytes], gzip.GzipFile(path, "wb", compresslevel=4, mtime=0))


def _expanding(path: Path) -> IO[bytes]:
    return cast(IO[bytes], gzip.GzipFile(path))


def _load(path: Path, dump: Path) -> None:
    """The store closes when this returns. It must, before anyone opens it read-only."""
    store = Store(path)
    with _expanding(dump) as lines:
        store.bulk_load(lines, RdfFormat.N_TRIPLES)
    store.flush()


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
