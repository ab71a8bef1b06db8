"""What a sign beside an amount says about a line: its currency, and whether a discount is an amount."""

from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.layout import Document
from folio_storage.records.paths import value_at, with_value
from folio_storage.transfer.files.source import Row
from folio_storage.transfer.files.units import PER_CENT, currencies_meant
from orders.workflow.starting import CURRENCY, DISCOUNT


def take_kinds(row: Row) -> None:
    """`€5.00` off is an amount, and `10%` a percentage."""
    for path, unit in (row.units or {}).items():
        if path == DISCOUNT or path.endswith(".value"):
            place = f"{DISCOUNT}Type" if path == DISCOUNT else f"{path.removesuffix('value')}distributionType"
            kind = "percentage" if unit == PER_CENT else "amount"
            if row.document.get(place) not in (None, kind):
                row.faults.append(rule_fault(f"has {unit}, but another column says {row.document[place]}", path=path))
            row.document[place] = kind


def take_currency_sign(row: Row) -> None:
    """A `$` under Currency says no more than one beside the price, so the line's usual currency has its say."""
    typed = row.document.get(CURRENCY)
    if isinstance(typed, str) and (meant := currencies_meant(typed)):
        if len(meant) == 1:
            row.document[CURRENCY] = meant[0]
        else:
            row.units = {CURRENCY: row.document.pop(CURRENCY)} | (row.units or {})


def signs_in(row: Row) -> dict[str, str]:
    """By path."""
    return {path: unit for path, unit in (row.units or {}).items() if unit != PER_CENT}


def in_its_currency(row: Row, line: Document, *, may_change: bool) -> Document:
    """`line` has the currency of its cell, or else the one that is usual for its order. A sign wins over the usual."""
    signs, currency = signs_in(row), value_at(line, CURRENCY)
    if signs and row.document.get(CURRENCY) is None and (may_change or CURRENCY in signs):
        path, sign = next(iter(signs.items()))
        currency = _chosen(row, path, sign, currencies_meant(sign), currency)
    for path, sign in signs.items():
        if isinstance(currency, str) and not row.faults and currency not in currencies_meant(sign):
            row.note(f"is in {sign}, but the line is in {currency}. The number counts as {currency}", path)
    return line if currency == value_at(line, CURRENCY) else with_value(line, CURRENCY, currency)


def _chosen(row: Row, path: str, sign: str, meant: tuple[str, ...], usual: object) -> str | None:
    if isinstance(usual, str) and usual in meant:
        return usual
    if not meant[0]:
        codes = " or ".join(meant[1:])
        row.faults.append(
            rule_fault(f'has {shown(sign)}, which could be {codes}; say which with --set "Currency=…"', path=path)
        )
    return meant[0] or meant[1]
