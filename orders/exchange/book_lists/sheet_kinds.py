"""Tells the loader what such sheets can hold. Importing this registers them."""

from folio_storage.records.schema import types
from folio_storage.transfer.formats import registry
from folio_storage.transfer.load.source_load import LOADS
from folio_storage.transfer.sheets.answers import WhenDone
from folio_storage.transfer.sheets.contents import Contents, register
from orders.exchange.book_lists import authors_and_numbers, folio_cells, money
from orders.exchange.book_lists.books import CANCELLING
from orders.exchange.book_lists.line_sheets import LinesLoad, TitlesLoad
from orders.exchange.book_lists.list_load import BookListLoad
from orders.exchange.marc import vendor_records
from orders.resources import chain

DESCRIBING = dict.fromkeys((*authors_and_numbers.NAMES, *authors_and_numbers.NUMBERS), types.TEXT)
OF_A_LINE = DESCRIBING | {money.NET_PRICE: types.NUMBER}
AMOUNT_OR_SHARE = ("cost.discount", *(f"fundDistribution.{position}.value" for position in range(1, 11)))
NOT_YET = ("not yet", "pending", "awaited", "waiting", "outstanding", "on order", "back ordered", "backordered")
SAMPLE = (
    ("Title", "Author", "ISBN", "Vendor", "Fund", "Location", "Price", "Copies", "Ordered", "Received"),
    ("Middlemarch", "Eliot, George", "9780141439549", "Example Books", "Fiction", "Main", "9.99", "2", "", ""),
    ("Pride and prejudice", "Austen, Jane", "9780141439518", "Example Books", "Fiction", "Main", "7.99", "1", "", ""),
)

lines = register(Contents("po-lines", chain.lines, extra=OF_A_LINE, either_unit=AMOUNT_OR_SHARE))
titles = register(Contents("titles", chain.titles, extra=DESCRIBING))
book_list = register(
    Contents(
        "book-list",
        chain.lines,
        label="a list of books",
        extra={
            **OF_A_LINE,
            **dict.fromkeys(("subtitle", "surname", "firstName", "stage", "counter", *folio_cells.PACKED), types.TEXT),
            "order.poNumber": types.TEXT,
            "ordered": WhenDone(
                words=("ordered", "done", "sent"),
                words_against=("not yet", "pending", "to order"),
                other_words=CANCELLING,
            ),
            "received": WhenDone(
                words=("received", "arrived", "done", "all", "rec'd", "in"),
                words_against=NOT_YET,
                other_words=CANCELLING,
                takes_remarks=True,
            ),
            "copiesReceived": types.Integer(minimum=0),
        },
        either_unit=AMOUNT_OR_SHARE,
        is_list=True,
        needs="titleOrPackage",
        parents={"order": chain.orders},
        stands_in_for=("purchase-orders", "po-lines", "titles"),
        sample_name="books to order",
        sample=SAMPLE,
    )
)
LOADS.update({lines.name: LinesLoad, titles.name: TitlesLoad, book_list.name: BookListLoad})

registry.register(
    registry.Format(suffixes=(".mrc", ".marc"), recognises=vendor_records.is_marc, read=vendor_records.marc_grid)
)
