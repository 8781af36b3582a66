"""What became of the records of one run."""

from dataclasses import dataclass, field

from cadal_ld.model.finding import Finding


@dataclass(kw_only=True)
class Summary:
    """`read` is always `accepted + held + withdrawn`."""

    accepted: int = 0
    held: int = 0
    #: Records that their source marks as deleted, whether or not they had been published.
    withdrawn: int = 0
    #: Accepted records that repeat another of this run.
    repeated: int = 0
    #: How many accepted records took each default, by `element=text`.
    defaults: dict[str, int] = field(default_factory=dict)
    #: For each table, the element that each column was read as; empty where it was not read.
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    #: Files in folders that hold no catalogue data.
    skipped: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    #: What the records' IRIs start with.
    base_uri: str = ""
    #: The release that this run made, and how it differs from the one before.
    release: int | None = None
    added: int = 0
    updated: int = 0
    removed: int = 0

    @property
    def read(self) -> int:
        return self.accepted + self.held + self.withdrawn
