"""The findings of a run: a few of each kind at hand, and all of them on disk if a report wants them."""

import json
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field

from cadal_ld.model.finding import VIOLATION, Finding

_EXAMPLES = 20


@dataclass
class Kind:
    """The findings of one rule."""

    count: int = 0
    examples: list[Finding] = field(default_factory=list)


class Findings:
    def __init__(self, *, keep_all: bool) -> None:
        self._keep_all = keep_all
        self._kinds: dict[tuple[bool, str], Kind] = {}
        self._all = tempfile.TemporaryFile("w+", encoding="utf-8")  # noqa: SIM115

    def close(self) -> None:
        self._all.close()

    def add(self, finding: Finding) -> None:
        kind = self._kinds.setdefault((finding.severity != VIOLATION, finding.rule), Kind())
        kind.count += 1
        if kind.count <= _EXAMPLES:
            kind.examples.append(finding)
        if self._keep_all:
            self._all.write(json.dumps(asdict(finding)) + "\n")

    @property
    def kinds(self) -> list[Kind]:
        """Violations before warnings, and the commonest first."""
        return [kind for _, kind in sorted(self._kinds.items(), key=lambda item: (item[0][0], -item[1].count))]

    def __iter__(self) -> Iterator[Finding]:
        self._all.seek(0)
        return (Finding(**json.loads(line)) for line in self._all)
