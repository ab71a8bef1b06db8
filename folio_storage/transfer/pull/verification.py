"""Compares the records here with those of a running FOLIO. Both come in the order of their ids, a page at a time."""

import heapq
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from folio_storage.records.actor import SYSTEM_USER_ID
from folio_storage.records.errors import Invalid
from folio_storage.records.read import queries
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.records.schema.documents import Document, without_passwords
from folio_storage.transfer import table_rows
from folio_storage.transfer.pull.remote import NOTHING_SERVED, Remote
from folio_storage.transfer.pull.remote_lists import OUT_OF_ORDER, NotServed
from folio_storage.transfer.source import Unreadable
from folio_storage.transfer.table_rows import TableSource

USER_NAMES = ("createdByUsername", "updatedByUsername")
OUTCOMES = SAME, DIFFERENT, ONLY_THERE, ONLY_HERE = "the same", "different", "only there", "only here"
PAGE = 1000
LONGEST_VALUE = 200


class Difference(NamedTuple):
    path: str
    there: object  # None if the field is absent.
    here: object


def differences(
    resource: Resource[Any], there: Document, here: Document, *, with_metadata: bool = True
) -> list[Difference]:
    """Returns the fields that differ. Metadata that the source lacks was made up here, and is not compared."""
    with_metadata = with_metadata and bool(there.get("metadata"))
    theirs, ours = (_gist(resource, document, with_metadata=with_metadata) for document in (there, here))
    return list(compare(theirs, ours))


def compare(there: object, here: object, path: str = "") -> Iterator[Difference]:
    if isinstance(there, dict) and isinstance(here, dict):
        for name in sorted(there | here):
            yield from compare(there.get(name), here.get(name), f"{path}.{name}" if path else name)
    elif isinstance(there, list) and isinstance(here, list) and len(there) == len(here):
        for position, (theirs, ours) in enumerate(zip(there, here, strict=True)):
            yield from compare(theirs, ours, f"{path}[{position}]")
    elif there != here or isinstance(there, bool) != isinstance(here, bool):  # To Python, true equals 1.
        yield Difference(path, there, here)


class Verification:
    """Reports each difference as it is found, and changes nothing on either side."""

    def __init__(self, remote: Remote, report: Callable[[str], None], *, with_metadata: bool = True) -> None:
        self.remote, self.report, self.with_metadata = remote, report, with_metadata

    def run(self, resources: Sequence[Resource[Any]], tables: Sequence[TableSource]) -> dict[str, Counter[str]]:
        """How many of each resource's records had each outcome. Raises `Unreadable`."""
        counts, unserved = {}, 0
        for resource in resources:
            try:
                counts[resource.name] = self._compare(resource, self.remote.records(resource), _stored(resource))
            except NotServed:
                unserved += 1
                self.remote.warn(f"{resource.path} is not served there, so it counts as empty.")
                standard = {record["id"] for record in resource.reference_data}  # Every installation starts with these.
                own = (record for record in _stored(resource) if record["id"] not in standard)
                counts[resource.name] = self._compare(resource, (), own)
            except Unreadable as fault:
                raise Unreadable(f"{resource.path}: {fault}") from None
        if unserved == len(resources) and not tables:
            raise Unreadable(NOTHING_SERVED)
        for source in tables:
            try:
                counts[source.table.name] = Counter(self._row_outcomes(source))
            except Unreadable as fault:
                raise Unreadable(f"{source.name}: {fault}") from None
        return counts

    def _row_outcomes(self, source: TableSource) -> Iterator[str]:
        """Yields each row's outcome. A counter that is ahead here counts as the same, as it gives no number twice."""
        table, met = source.table, set()
        for pair in itertools.chain.from_iterable(table_rows.paired(table, source.entries())):
            if pair.given is None:
                continue
            key = table_rows.key_in_words(pair.key, table.key)
            met.add(key)
            if not pair.stored:
                self.report(f"{table.name} {key}: {ONLY_THERE}")
                yield ONLY_THERE
                continue
            found = list(compare(pair.outcome(table), pair.stored))
            for difference in found:
                self.report(f"{table.name} {key}: {_described(difference)}")
            yield DIFFERENT if found else SAME
        if table.counter_columns:
            return
        for entry in map(exact_json.loads, table_rows.entries_of(table)):
            if "row" in entry and (key := table_rows.key_in_words(entry["row"], table.key)) not in met:
                self.report(f"{table.name} {key}: {ONLY_HERE}")
                yield ONLY_HERE

    def _compare(self, resource: Resource[Any], there: Iterable[Document], here: Iterable[Document]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for theirs, ours in _paired(there, here):
            if theirs and ours:
                found = differences(resource, theirs, ours, with_metadata=self.with_metadata)
                outcome = DIFFERENT if found else SAME
                findings = list(map(_described, found))
            else:
                outcome = ONLY_THERE if theirs else ONLY_HERE
                findings = [outcome]
            counts[outcome] += 1
            for finding in findings:
                self.report(f"{_label(resource, theirs or ours)}: {finding}")
        return counts


def _gist(resource: Resource[Any], document: Document, *, with_metadata: bool) -> Any:
    document = without_passwords(document) if resource.wire.drops_passwords else document
    renamed = {former: name for former, name in resource.former_names.items() if document.get(name) is None}
    document = {renamed.get(name, name): value for name, value in document.items()}
    document.pop("_version", None)  # It only guards against two writers, and each installation counts for itself.
    metadata = document.pop("metadata", None) if resource.wire.has_metadata else None
    if with_metadata and isinstance(metadata, dict):
        known = {name: value for name, value in metadata.items() if value is not None and name not in USER_NAMES}
        document["metadata"] = {"createdByUserId": str(SYSTEM_USER_ID)} | known
    return _plain(document, resource.full_shape)


def _plain(value: Any, kind: types.Type | None) -> Any:
    """One spelling for each value. What the type does not know or take stays as it is, and so shows as a difference."""
    if isinstance(value, dict):
        members = kind.members if isinstance(kind, types.Object) else {}
        plain = {name: member.default for name, member in members.items()}
        for name, part in value.items():
            part = _plain(part, members.get(name))
            if part is not None:
                plain[name] = part
        return {name: part for name, part in plain.items() if part not in (None, [], {})}
    if isinstance(value, list):
        return [_plain(item, kind.item if isinstance(kind, types.List) else None) for item in value]
    try:
        return value if kind is None or value is None else kind.clean(value)
    except Invalid:
        return value


def _stored(resource: Resource[Any]) -> Iterator[Document]:
    """Yields the records here, as the API gives them."""
    records = later = resource.model.objects.order_by("id")
    while page := [exact_json.loads(text) for text in queries.fetch(queries.as_json(resource, later)[:PAGE])]:
        yield from page
        later = records.filter(id__gt=page[-1]["id"])


def _paired(there: Iterable[Document], here: Iterable[Document]) -> Iterator[tuple[Document, Document]]:
    """Each record with its counterpart, or with an empty document."""
    merged = heapq.merge(_keyed(there, "there"), _keyed(here, "here"))
    for _, group in itertools.groupby(merged, key=lambda entry: entry[0]):
        sides = {side: record for _, side, record in group}
        yield sides.get("there", {}), sides.get("here", {})


def _keyed(records: Iterable[Document], side: str) -> Iterator[tuple[str, str, Document]]:
    last = ""
    for record in records:
        key = str(record["id"]).lower()
        if key <= last:
            raise Unreadable(OUT_OF_ORDER)
        last = key
        yield key, side, record


def _label(resource: Resource[Any], record: Document) -> str:
    name = record.get(resource.wire_name(resource.named_by)) if resource.named_by else None
    return f"{resource.name} {str(record['id']).lower()}" + (f" {_shown(name)}" if name else "")


def _described(difference: Difference) -> str:
    path = _shown(difference.path)[1:-1]  # An open record's keys may hold anything.
    return f"{path} is {_shown(difference.there)} there, {_shown(difference.here)} here"


def _shown(value: object) -> str:
    if value is None:
        return "absent"
    try:
        text = exact_json.dumps(value)
    except TypeError:  # Such as half a surrogate pair, or a number of more than 64 bits.
        text = ascii(value)
    return text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"
