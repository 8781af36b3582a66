"""The triples that answer for one IRI."""

from dataclasses import dataclass
from itertools import islice

from pyoxigraph import NamedNode, Store, Triple

from cadal_ld.rdf.terms import expand

PAGE = 200
_TITLE = NamedNode(expand("dcterms:title"))


@dataclass(frozen=True)
class Described:
    triples: list[Triple]
    #: Whether further things point to the node than this page has.
    more: bool


def about(store: Store, node: NamedNode, predicate: NamedNode | None = None) -> list[Triple]:
    return sorted((quad.triple for quad in store.quads_for_pattern(node, predicate, None)), key=str)


def describe(store: Store, iri: str, base: str, page: int) -> Described:
    """The node; its parts, agents, subjects and series with their ancestors; and a page of what points to it."""
    triples: list[Triple] = []
    queue, seen = [NamedNode(iri)], {iri}
    for node in queue:
        own = about(store, node)
        triples += own
        for target in (triple.object for triple in own):
            if isinstance(target, NamedNode) and target.value not in seen:
                seen.add(target.value)
                is_other_record = target.value.startswith(f"{base}resource/") and not target.value.startswith(f"{iri}#")
                if is_other_record:
                    triples += about(store, target, _TITLE)
                else:
                    queue.append(target)
    quads = store.quads_for_pattern(None, None, queue[0])
    inbound = [quad.triple for quad in islice(quads, (page - 1) * PAGE, page * PAGE + 1)]
    for triple in sorted(inbound[:PAGE], key=str):
        triples.append(triple)
        if isinstance(triple.subject, NamedNode):
            is_record = triple.subject.value.startswith(f"{base}resource/")
            triples += about(store, triple.subject, _TITLE if is_record else None)
    by_subject: dict[object, dict[Triple, None]] = {}
    for triple in triples:
        by_subject.setdefault(triple.subject, {})[triple] = None
    return Described([triple for own in by_subject.values() for triple in own], len(inbound) > PAGE)
