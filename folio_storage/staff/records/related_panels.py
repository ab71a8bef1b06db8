"""Tables of a record's children, for its page."""

from collections.abc import Sequence
from uuid import UUID

from django.http import HttpRequest
from django.utils.text import capfirst

from folio_storage.records.changes import R
from folio_storage.records.models import Record
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.lists.columns import columns_for, table_rows
from folio_storage.staff.lists.sort_order import in_order
from folio_storage.staff.parts import Button, Panel, page_url

PANEL_ROWS = 100


class RelatedPanels(ResourceAdmin[R]):
    def related_panel(
        self, request: HttpRequest, model: type[Record], specs: Sequence[str], sort: str = "", **parent: UUID
    ) -> list[Panel]:
        """A table of a record's children, if the user may view them. `parent` is the one field that names it."""
        admin = admin_for(model)
        if not admin.has_view_or_change_permission(request):
            return []
        ((link, parent_id),) = parent.items()
        records = admin.get_queryset(request).filter(**parent)
        shown = list(in_order(request, admin.resource, records, sort or admin.sort)[: PANEL_ROWS + 1])
        columns = columns_for(request, admin.resource, specs)
        name = admin.resource.wire_name(link)
        buttons = []
        if len(shown) > PANEL_ROWS:
            buttons.append(Button("See all", page_url(model, "changelist", q=f"{name}=={parent_id}")))
        if admin.has_add_permission(request):
            buttons.append(Button(f"Add {admin.opts.verbose_name}", page_url(model, "add", **{name: parent_id})))
        rows = table_rows(request, shown[:PANEL_ROWS], columns)
        headings = [column.label for column in columns]
        return [Panel(capfirst(admin.opts.verbose_name_plural), headings, rows, "None yet.", buttons)]
