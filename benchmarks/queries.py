"""What FOLIO's screens and modules ask. Each call of a narrow query looks for something else."""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks.library import RARE_WORDS, Library, barcode, id_of, po_number, rare_word


class Query(NamedTuple):
    name: str
    is_narrow: bool
    resource: str
    text: Callable[[Library, int], str]


def _spread(turn: int, count: int) -> int:
    return turn * 7919 % count


def _piece_ids(library: Library, turn: int) -> str:
    return " or ".join(id_of("piece", _spread(turn * 15 + n, library.pieces)) for n in range(15))


def _with_word(template: str) -> Callable[[Library, int], str]:
    return lambda library, turn: template.replace("WORD", rare_word(turn % RARE_WORDS))


def _in_unit(prefix: str, rest: str) -> Callable[[Library, int], str]:
    visible = f"{prefix}acqUnitIds=({id_of('unit', 0)}) or (cql.allRecords=1 not {prefix}acqUnitIds <> [])"
    return lambda library, turn: f"({visible}) and {rest}"


QUERIES = [
    Query(
        "pieces of a line", True, "pieces", lambda library, n: f"poLineId=={id_of('line', _spread(n, library.lines))}"
    ),
    Query("15 pieces by id", True, "pieces", lambda library, n: f"id==({_piece_ids(library, n)})"),
    Query(
        "piece by barcode",
        True,
        "pieces",
        lambda library, n: f'barcode=="{barcode(_spread(n, library.lines // 2) * 10)}"',
    ),
    Query(
        "order by number",
        True,
        "purchase-orders",
        lambda library, n: f"poNumber=={po_number(_spread(n, library.orders))}",
    ),
    Query("lines by title word", True, "po-lines", _with_word('titleOrPackage="WORD"')),
    Query(
        "lines by substring in four fields",
        True,
        "po-lines",
        _with_word(
            'contributors=="*WORD*" or titleOrPackage=="*WORD*" or physical.volumes=="*WORD*" or productIds = "WORD*"'
        ),
    ),
    Query(
        "titles by word across three tables",
        True,
        "titles",
        _with_word(
            '(title="WORD" or poLine.titleOrPackage="WORD" or productIds="WORD" '
            'or purchaseOrder.poNumber=="WORD") sortby title'
        ),
    ),
    Query("late pieces by date", False, "pieces", lambda library, n: "receivingStatus==Late sortby receiptDate"),
    Query(
        "a unit's open orders",
        False,
        "purchase-orders",
        _in_unit("", '(workflowStatus==("Open" or "Pending")) sortby metadata.updatedDate/sort.descending'),
    ),
    Query("a unit's rush lines", False, "po-lines", _in_unit("purchaseOrder.", "(rush==true) sortby poLineNumber")),
    Query(
        "titles with pieces to come",
        False,
        "titles",
        lambda library, n: 'pieces.receivingStatus==("Late" or "Expected") sortby title',
    ),
]
