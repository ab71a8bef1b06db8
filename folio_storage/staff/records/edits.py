"""What is typed in a record's form: reading it, saving it, and meeting someone else's change."""

import copy
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic

from django.contrib.messages.storage.base import BaseStorage
from django.core import signing
from django.core.exceptions import BadRequest
from django.db import transaction
from django.forms import BoundField
from django.http import Http404, HttpRequest, QueryDict

from folio_storage.records.changes import R
from folio_storage.records.custom_fields import CUSTOM_FIELDS, CustomValues, custom_values_of
from folio_storage.records.errors import Kind, Refused, Unseen, VersionConflict
from folio_storage.records.schema import exact_json, types
from folio_storage.records.schema.documents import Document, with_value, with_values
from folio_storage.records.workflow import restores, steps
from folio_storage.records.workflow.hooks import Draft, workflow_of
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.forms.record_form import SERVER_FIELDS, RecordForm, editable_fields, field_value
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import SEEN, work_of
from folio_storage.staff.parts import Section, When
from folio_storage.staff.records.concurrent_edits import joined
from folio_storage.staff.records.differences import Difference, differences
from folio_storage.staff.wording import in_words

SALT = "folio_storage.staff.records.record_page"  # Forms that are open during an upgrade were signed with it.


class FormAdmin(ResourceAdmin[R]):
    """What an admin class says about its form, whose fields are dotted paths."""

    sections: Sequence[Section] = ()  # Without any, one section holds every field.
    help_texts: Mapping[str, str] = {}
    progress_paths: Sequence[str] = ()  # They say how far it has come, so restoring an earlier version leaves them.
    shown_when: Mapping[str, When] = {}  # What is typed in an input that does not apply is dropped.

    def form_shape(self, request: HttpRequest, record: R | None) -> types.Object:
        return (self.resource.layout_of(record) if record else self.resource.layout).shape

    def get_sections(self, request: HttpRequest, record: R | None) -> Sequence[Section]:
        return self.sections or [Section("", list(editable_fields(self.form_shape(request, record))))]

    def fixed_paths(self, request: HttpRequest, record: R | None) -> Sequence[str]:
        return ()

    def get_help_texts(self, request: HttpRequest, record: R | None) -> Mapping[str, str]:
        return self.help_texts

    def get_shown_when(self, request: HttpRequest, record: R | None) -> Mapping[str, When]:
        """Returns when each input applies. A path may also name a column of a list's rows."""
        return self.shown_when

    def decimal_mark(self, request: HttpRequest) -> str:
        """The mark that is known to come before three decimals on this form, where it could also part thousands."""
        return ""

    def blank_document(self, request: HttpRequest) -> Document:
        return {}

    def save_document(self, request: HttpRequest, document: Document, before: Document, version: int | None) -> R:
        with work_of(request) as work:
            return steps.save_document(self.resource, Draft(document, before), version, work)


class Edit(Generic[R]):
    """One visit to a form. That carries the record as it was opened, to tell typing from what others changed."""

    def __init__(self, admin: FormAdmin[R], request: HttpRequest, record: R | None, *, read_only: bool) -> None:
        self.admin = admin
        self.request, self.record, self.read_only = request, record, read_only
        self.conflict: list[Difference] | None = None
        self.restoration: list[Difference] | None = None
        self.cautions: list[str] = []
        self.version: int | None = None
        self.opened: Document = {}
        self.unsaved: Document | None = None  # What the form was filled with, where that is not what is stored.
        if request.method == "POST" and record:
            self.version, self.opened, self.unsaved = self._as_opened(record)
        elif record:
            self.version, self.opened = record.version, self.admin.resource.document(record)

        custom = self.admin.resource.custom_values()
        self.shape = with_custom_fields(self.admin.form_shape(request, record), [self.opened], custom)
        self.sections: Sequence[Section] = ()
        self.conditions = self.admin.get_shown_when(request, record)
        shown = workflow_of(self.admin.resource).as_shown(self.opened) if record else self._blank()
        self.form = self._form(self.unsaved or shown, request.POST if request.method == "POST" else None)
        if record and request.method != "POST" and "version" in request.GET and not read_only:
            self._fill_in_earlier_version(record, request.GET["version"])

    @property
    def signed_snapshot(self) -> str:
        """The record as it was opened, for the form to send back."""
        return signing.dumps(exact_json.dumps([self.version, self.opened, self.unsaved]), salt=SALT, compress=True)

    @property
    def clashes(self) -> list[Difference]:
        return [change for change in self.conflict or () if change.is_clash]

    def save(self) -> R | None:
        """Saves what was typed. Returns the record, or None if the form must be shown again."""
        if not self.form.is_valid():
            self._find_more_faults()
            return None
        if self.record and not (self.form.cleaned_data or self.unsaved):
            return self.record
        try:
            with transaction.atomic():
                return self._store(self.request, self.form.applied_to(self.form.document))
        except VersionConflict:
            if not self._meet_conflict():
                return self.save()
        except Unseen as unseen:
            self.cautions = [*self.request.POST.getlist(SEEN), *map(str, unseen.faults)]
        except Refused as refusal:
            self.form.show_refusal(refusal, str(self.admin.opts.verbose_name))
            if _is_about_types(refusal):
                self._find_more_faults()
        return None

    def laid_out(self) -> list[tuple[Section, list[BoundField], bool]]:
        """Returns each section, its fields, and whether it must be unfolded to show a fault or something typed."""
        form = self.form
        for path in form.errors.keys() & form.fields.keys():
            for widget in form.fields[path].widget, *getattr(form.fields[path].widget, "cells", {}).values():
                if widget.shown_when and widget.shown_when.keeps:
                    widget.shown_when = None
        marked = {*form.errors, *form.cleaned_data} if form.is_bound else set()
        sections = []
        for section in self.sections:
            is_unfolded = bool(self.conflict or self.restoration or marked & set(section.paths))
            sections.append((section, [form[path] for path in section.paths], is_unfolded))
        return sections

    def _store(self, request: HttpRequest, document: Document) -> R:
        document = self.admin.resource.in_its_generation(document)
        for path, when in self.conditions.items():
            if path in self.form.fields and not (when.keeps or when.holds(document)):
                document = with_value(document, path, None)
        return self.admin.save_document(request, document, self.opened, self.version)

    def _find_more_faults(self) -> None:
        """Shows the rules' faults too. They judge only a readable record, so stand-ins are saved and taken back."""
        unheard: Any = copy.copy(self.request)
        unheard._messages = BaseStorage(unheard)
        try:
            with transaction.atomic():
                self._store(unheard, self.form.with_stand_ins())
                transaction.set_rollback(True)
        except Refused as refusal:
            news = [] if isinstance(refusal, Unseen) else list(filter(self.form.is_news, refusal.faults))
            if news:
                self.form.show_refusal(Refused(*news), str(self.admin.opts.verbose_name))
                if _is_about_types(refusal):
                    self._find_more_faults()

    def _meet_conflict(self) -> bool:
        """Joins what was typed to the record as it is now. Returns whether there is anything to tell of."""
        as_shown = workflow_of(self.admin.resource).as_shown
        self.record = self.admin.find(self.request, self.opened["id"])
        current = self.admin.resource.document(self.record)
        original, theirs = as_shown(self.opened), as_shown(current)
        ours = self.form.applied_to(self.form.document)
        changes = differences(self.request, self.shape, self.opened, current)
        is_harmless = self.version != self.record.version and self._essence(self.opened) == self._essence(current)
        self.version, self.opened = self.record.version, current
        if is_harmless:
            return False

        kinds = editable_fields(self.shape)
        for change in changes:
            was, typed, stored = (field_value(self.shape, state, change.path) for state in (original, ours, theirs))
            if typed != was:
                change.yours = in_words(self.request, kinds[change.path], typed)
                change.is_clash = joined(was, typed, stored).has_clash
        self.conflict = changes
        self.unsaved = joined(original, ours, theirs).value
        self.form = self._form(self.unsaved or {})
        return True

    def _essence(self, document: Document) -> Document:
        """Returns a document without what the server keeps up by itself."""
        resource = self.admin.resource
        return with_values(document, dict.fromkeys([*SERVER_FIELDS, *map(resource.wire_name, resource.rules.counters)]))

    def _fill_in_earlier_version(self, record: R, event_id: str) -> None:
        """Fills the form's inputs from one of the record's former states. Nothing is stored until it is saved."""
        resource = self.admin.resource
        events = restores.earlier_states(record, actor_of(self.request))
        event = events.filter(pgh_id=event_id).first() if re.fullmatch("[0-9]{1,9}", event_id) else None
        if not event:
            raise Http404
        earlier = restores.document_of(resource, event, resource.custom_values(with_former=True))
        kept = {CUSTOM_FIELDS, *self.admin.progress_paths}  # Values of no field cannot be added again.
        paths = [path for path, field in self.form.fields.items() if not (field.disabled or path in kept)]
        edits = {path: field_value(self.shape, earlier, path) for path in paths}
        edits = {path: value for path, value in edits.items() if value != field_value(self.shape, self.opened, path)}

        restored = self.form.with_edits(self.form.document, edits)
        self.restoration = differences(self.request, self.shape, self.form.document, restored)
        if self.restoration:
            self.unsaved, self.form = restored, self._form(restored)

    def _form(self, document: Document, data: QueryDict | None = None) -> RecordForm:
        self.sections = _with_custom_sections(self._own_sections(), self.shape, document)
        paths = [path for section in self.sections for path in section.paths]
        fixed = paths if self.read_only else self.admin.fixed_paths(self.request, self.record)
        mark = self.admin.decimal_mark(self.request)
        form = RecordForm(self.request, self.shape, paths, document, data, fixed=fixed, decimal_mark=mark)
        help_texts = self.admin.get_help_texts(self.request, self.record)
        for path in form.fields.keys() & help_texts:
            form.fields[path].help_text = help_texts[path]
        for path, when in self.conditions.items():
            rows, _, cell = path.rpartition(".")
            if path in form.fields:
                form.fields[path].widget.shown_when = when
            elif rows in form.fields:
                form.fields[rows].widget.cells[cell].shown_when = when
        return form

    def _own_sections(self) -> list[Section]:
        """Returns the admin's sections, without the inputs that can never apply to this record."""
        fixed = self.admin.fixed_paths(self.request, self.record)
        conditions = self.conditions.items()
        idle = {path for path, when in conditions if when.path in fixed and not when.holds(self.opened)}
        return [
            replace(section, paths=[path for path in section.paths if path not in idle])
            for section in self.admin.get_sections(self.request, self.record)
        ]

    def _blank(self) -> Document:
        """Returns a new record's document: its defaults, and any parent that the link to this page named."""
        document = self.admin.blank_document(self.request)
        for path, kind in editable_fields(self.shape).items():
            given = self.request.GET.get(path, "")
            if isinstance(kind, types.Uuid) and types.is_uuid(given):
                document = with_value(document, path, given)
            elif kind.default and path.rpartition(".")[0] in ("", *document):
                document = with_value(document, path, field_value(self.shape, document, path) or kind.default)
        custom = custom_values_of(self.shape)
        fields = custom.fields if custom else {}
        suggested = {key: kind.suggested for key, kind in fields.items() if kind.suggested and not kind.hidden}
        return document | {CUSTOM_FIELDS: suggested} if suggested else document

    def _as_opened(self, record: R) -> tuple[int | None, Document, Document | None]:
        try:
            snapshot = signing.loads(self.request.POST.get("_opened", ""), salt=SALT)
        except signing.BadSignature:
            raise BadRequest("This form was not made here.") from None
        version, document, *unsaved = exact_json.loads(snapshot)
        if document.get("id") != str(record.id):
            raise BadRequest("This form belongs to another record.")
        return version, document, next(iter(unsaved), None)


def with_custom_fields(shape: types.Object, documents: Sequence[Document], custom: CustomValues | None) -> types.Object:
    """Returns the shape with the custom fields, unless an open record holds something else there."""
    are_objects = all(isinstance(document.get(CUSTOM_FIELDS), dict | None) for document in documents)
    return custom.within(shape) if custom and are_objects else shape


def _with_custom_sections(sections: Sequence[Section], shape: types.Object, document: Document) -> list[Section]:
    """Adds the sections of custom fields, before those at the end that are folded away."""
    if not (custom := custom_values_of(shape)):
        return list(sections)
    groups: dict[str, list[str]] = defaultdict(list)
    for path, kind in custom.by_path.items():
        if not kind.hidden:
            groups[f"Custom fields of {kind.group.lower()}" if kind.group else "Custom fields"].append(path)
    added = [Section(title, paths) for title, paths in groups.items()]
    if field_value(shape, document, CUSTOM_FIELDS):
        added.append(Section("", [CUSTOM_FIELDS]))
    own = [replace(section, paths=[path for path in section.paths if path != CUSTOM_FIELDS]) for section in sections]
    place = max((position for position, section in enumerate(own, 1) if not section.folded), default=0)
    return [*own[:place], *added, *own[place:]]


def _is_about_types(refusal: Refused) -> bool:
    return any(fault.kind is not Kind.RULE for fault in refusal.faults)
