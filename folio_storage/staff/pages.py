"""The base of every resource's admin class."""

from folio_storage.records.changes import R
from folio_storage.staff.deleting import DeletePage
from folio_storage.staff.editing import FormPage
from folio_storage.staff.history import HistoryPages
from folio_storage.staff.importing import ImportPage
from folio_storage.staff.listing import ListPage
from folio_storage.staff.related import RelatedPanels


class RecordAdmin(ListPage[R], FormPage[R], RelatedPanels[R], DeletePage[R], HistoryPages[R], ImportPage[R]):
    """All the standard pages. Each base is one of them, and has the options and hooks that shape it."""
