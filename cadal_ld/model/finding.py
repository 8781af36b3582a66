"""Something that a librarian should know about a record."""

from dataclasses import dataclass

VIOLATION = "violation"
WARNING = "warning"


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """A violation holds its record back; a warning does not. `message` says what is wrong and what to do."""

    severity: str = WARNING
    file: str = ""
    position: str = ""
    record_id: str = ""
    element: str = ""
    value: str = ""
    rule: str
    clause: str = ""
    message: str

    def __str__(self) -> str:
        where = ", ".join(filter(None, [self.file, self.position, self.record_id and f"id {self.record_id}"]))
        value = self.value if len(self.value) <= 80 else self.value[:79] + "…"
        what = " ".join(filter(None, [self.element, value and f"“{value}”"]))
        clause = f" [{self.clause}]" if self.clause else ""
        return ": ".join(filter(None, [where, what, self.message])).replace("\n", " ") + clause
