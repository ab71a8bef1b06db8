"""Tables of a record's children, for its page."""

from collections.abc import Sequence
from uuid import UUID

from django.http import HttpRequest
from django.utils.text import capfirst

from folio_storage.records.changes import R
from folio_storage.records.models import Record
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.columns import columns_for, table_rows
from folio_storage.staff.parts import Button, Panel, page_url
from folio_storage.staff.sorting import in_order

PANEL_ROWS = 100


class RelatedPanels(ResourceAdmin[R]):
    def related_panel(
        self, request: HttpRequest, model: type[Record], specs: Sequence[str], sort: str = "", **parent: UUID
    ) -> list[Panel]:
        """A table of a record's children, if the user may view them. `parent` is the one field that names it."""
        pages = admin_for(model)
        if not pages.has_view_or_change_permission(request):
            return []
        ((column, parent_id),) = parent.items()
        records = pages.get_queryset(request).filter(**parent)
        shown = list(in_order(request, pages.resource, records, sort or pages.sort)[: PANEL_ROWS + 1])
        columns, name = columns_for(request, pages.resource, specs), pages.resource.wire_name(column)
        buttons = (
            [Button("See all", page_url(model, "changelist", q=f"{name}=={parent_id}"))]
            if len(shown) > PANEL_ROWS
            else []
        )
        if pages.has_add_permission(request):
            buttons.append(Button(f"Add {pages.opts.verbose_name}", page_url(model, "add", **{name: parent_id})))
        rows = table_rows(request, shown[:PANEL_ROWS], columns)
        return [
            Panel(capfirst(pages.opts.verbose_name_plural), [one.label for one in columns], rows, "None yet.", buttons)
        ]
