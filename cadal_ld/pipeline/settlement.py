"""Decide which book each of the records with one claim is, and so which id it gets."""

from dataclasses import dataclass

from cadal_ld.meaning.identity import BOOK_ID, Claim, is_copy, is_correction
from cadal_ld.pipeline.batch import Verdict

# Corrections are looked for pair by pair. So many rivals mean that the identifier identifies nothing.
_MOST_PAIRS = 2_500


@dataclass(eq=False)
class Book:
    claim: Claim
    #: Empty until it is settled, unless the catalogue already has the book.
    id: str = ""
    #: Whether a record of this run describes it.
    met: bool = False


class Rivals:
    """The books, published or new, whose records have one `Claim.key`."""

    def __init__(self, published: list[tuple[str, Claim]]) -> None:
        self._published = [Book(claim, book_id) for book_id, claim in published]
        self._new: list[Book] = []
        self._by_title: dict[str, list[Book]] = {}
        for book in self._published:
            self._by_title.setdefault(book.claim.title, []).append(book)

    def settle(self, records: list[tuple[Claim, Verdict]]) -> list[str]:
        """An id for each record; an empty one for a removal that fits no single book."""
        books = {i: self._meet(claim) for i, (claim, verdict) in enumerate(records) if verdict == Verdict.ACCEPTED}
        self._find_corrections()
        self._mint()
        return [books[i].id if i in books else self._to_remove(claim) for i, (claim, _) in enumerate(records)]

    def _copy_of(self, claim: Claim) -> Book | None:
        copies = [book for book in self._by_title.get(claim.title, []) if is_copy(claim, book.claim)]
        return min(copies, key=lambda book: book.claim.agency != claim.agency, default=None)

    def _meet(self, claim: Claim) -> Book:
        if not (book := self._copy_of(claim)):
            book = Book(claim)
            self._new.append(book)
            self._by_title.setdefault(claim.title, []).append(book)
        book.met = True
        return book

    def _find_corrections(self) -> None:
        unmet = [book for book in self._published if not book.met]
        if len(unmet) * len(self._new) > _MOST_PAIRS:
            return
        fits = [(new, old) for new in self._new for old in unmet if is_correction(new.claim, old.claim)]
        for new, old in fits:
            if sum(other is new or other_old is old for other, other_old in fits) == 1:
                new.id = old.id

    def _mint(self) -> None:
        """When several books want one id, none gets it, so that the order of the sources does not matter."""
        new = [book for book in self._new if not book.id]
        wanted: dict[str, int] = {book.id: 1 for book in self._published}
        for book in new:
            wanted[book.claim.id] = wanted.get(book.claim.id, 0) + 1
        taken = {book.id for book in self._published}
        for book in new:
            book.id = book.claim.id if wanted[book.claim.id] == 1 else book.claim.distinct_id
            while book.id in taken:  # a book that was published under this title, and has another now
                book.id += "x"
            taken.add(book.id)

    def _to_remove(self, claim: Claim) -> str:
        if claim.scheme == BOOK_ID:
            return claim.id
        if book := self._copy_of(claim):
            return book.id
        fits = {book.id for book in self._published + self._new if is_correction(claim, book.claim)}
        return fits.pop() if len(fits) == 1 else ""

    @property
    def has_books(self) -> bool:
        return bool(self._published or self._new)
