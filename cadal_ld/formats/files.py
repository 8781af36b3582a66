"""Files and folders, alike whether they are on disk, gzipped or inside a zip."""

import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from cadal_ld.errors import CadalError

#: What reading a damaged file or archive raises. An encrypted zip raises RuntimeError.
DAMAGE = (OSError, EOFError, UnicodeError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
#: Marks a published folder, which is never a source.
PUBLISHED_MARK = "cadal-ld.json"
WORKBOOK_REFUSED = "workbooks and office documents are not read. Save the sheet as CSV."
_HEAD = 65_536


class SourceFile:
    def __init__(self, path: str, size: int, opener: Callable[[], IO[bytes]], *, zipped: bool = False) -> None:
        self.path = path
        self.name = Path(path).name
        self.size = size
        self.zipped = zipped
        self._opener = opener
        self._stream: IO[bytes] | None = None

    @property
    def suffix(self) -> str:
        return Path(self.name.lower().removesuffix(".gz")).suffix

    @property
    def bytes_read(self) -> int:
        return self._stream.tell() if self._stream and not self._stream.closed else 0

    def open(self) -> IO[bytes]:
        self._stream = self._opener()
        gzipped = self._stream.read(2) == b"\x1f\x8b"
        self._stream.seek(0)
        if not gzipped:
            return self._stream
        unpacked = gzip.GzipFile(fileobj=self._stream)
        unpacked.myfileobj = self._stream  # type: ignore[assignment]  # closes it along with itself
        return cast(IO[bytes], unpacked)

    @property
    def head(self) -> bytes:
        return _head(self)


@lru_cache(maxsize=8)
def _head(file: SourceFile) -> bytes:
    """Only the last few are remembered, or a large folder would be held in memory."""
    with file.open() as stream:
        return stream.read(_HEAD)


@dataclass
class Folder:
    """Subfolders are listed on demand, since a collection may have a million of them."""

    name: str
    files: list[SourceFile] = field(default_factory=list)
    folders: dict[str, Callable[[], "Folder"]] = field(default_factory=dict)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def disk_file(path: Path) -> SourceFile:
    return SourceFile(printable(path), path.stat().st_size if path.exists() else 0, lambda: path.open("rb"))


def printable(path: Path) -> str:
    """The path as valid text. Names unpacked from a Chinese Windows archive are often GBK bytes."""
    parts = [part.encode("utf-8", "surrogateescape") for part in path.parts]
    return str(Path(*(_decode_name(part) for part in parts)))


def _decode_name(name: bytes) -> str:
    try:
        return name.decode("utf-8")
    except UnicodeDecodeError:
        return name.decode("gb18030", "replace")


def disk_folder(path: Path, above: frozenset[Path] = frozenset()) -> Folder:
    real = path.resolve()
    folder = Folder(printable(Path(real.name)))
    try:
        if real in above or (path / PUBLISHED_MARK).exists():
            return folder
        entries = sorted(entry for entry in path.iterdir() if not _is_hidden(entry.name))
    except OSError as error:
        raise CadalError(f"{printable(path)}: this folder cannot be listed ({error.strerror}).") from None
    for entry in entries:
        if entry.is_dir():
            folder.folders[entry.name] = partial(disk_folder, entry, above | {real})
        elif entry.is_file() or not entry.exists():
            folder.files.append(disk_file(entry))
    return folder


@contextmanager
def zip_folder(file: SourceFile) -> Iterator[Folder]:
    if file.zipped:
        raise CadalError("a zip inside a zip is not read. Unpack the outer one first.")
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        if "[Content_Types].xml" in archive.namelist() or "content.xml" in archive.namelist():
            raise CadalError(WORKBOOK_REFUSED)
        folders = {PurePosixPath(): Folder(Path(file.name).stem)}
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            is_utf8 = member.flag_bits & 0x800
            name = member.filename if is_utf8 else _decode_name(member.filename.encode("cp437", "replace"))
            path = PurePosixPath(name.replace("\\", "/").lstrip("/"))
            if not path.name or name.endswith(("/", "\\")) or any(map(_is_hidden, path.parts)):
                continue
            for parent in reversed(path.parents):
                if parent not in folders:
                    folders[parent] = Folder(parent.name)
                    folders[parent.parent].folders[parent.name] = partial(folders.__getitem__, parent)
            opener = partial(archive.open, member)
            folders[path.parent].files.append(SourceFile(f"{file.path}/{path}", member.file_size, opener, zipped=True))
        yield folders[PurePosixPath()]
