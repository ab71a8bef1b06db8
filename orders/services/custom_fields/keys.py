"""What the server gives a definition: its key, and the ids of its options."""

import itertools
import re
import unicodedata
from collections.abc import Collection

from folio_storage.records.history import events_of
from orders.models import CustomField

KEY_WITHOUT_LETTERS = "customField"  # For a name in another script, as CQL must be able to spell the key.
HIGHEST_OPTION = 99_999


def key_for(name: str, taken: Collection[str]) -> str:
    """Returns a free key that is made from the name.

    >>> key_for("E-book PO 2", ["ebookPo", "ebookPo_4"])
    'ebookPo_5'
    """
    words = "".join(word[0].upper() + word[1:].lower() for word in name.split())
    letters = re.sub("[^A-Za-z]", "", unicodedata.normalize("NFD", words))
    base = letters[:1].lower() + letters[1:] or KEY_WITHOUT_LETTERS
    numbers = [int(found[1] or 1) for key in taken if (found := re.fullmatch(f"{base}(?:_([0-9]{{1,9}}))?", key))]
    return f"{base}_{max(numbers) + 1}" if numbers else base


def options_sort(field: CustomField) -> None:
    if field.select_field and (order := field.select_field["options"]["sortingOrder"]) != "CUSTOM":
        field.options.sort(key=lambda option: option["value"], reverse=order == "DESC")


def options_recognise(field: CustomField, stored: CustomField) -> None:
    """Gives an option without an id that of the stored one with its label, so records keep their value."""
    claimed = {option.get("id") for option in field.options}
    ids = {label: option_id for option_id, label in stored.labels.items() if option_id not in claimed}
    for option in field.options:
        if "id" not in option and option["value"] in ids:
            option["id"] = ids.pop(option["value"])


def options_number(field: CustomField, stored: CustomField | None) -> None:
    """Gives new options ids that the field has never had, as history and deleted records still hold those."""
    if not (new := [option for option in field.options if "id" not in option]):
        return
    options = [*field.options, *(stored.options if stored else ())]
    if stored:
        earlier = events_of(CustomField).filter(id=field.id, select_field__isnull=False)
        options += [
            option for block in earlier.values_list("select_field", flat=True) for option in block["options"]["values"]
        ]
    used = {int(option["id"].removeprefix("opt_")) for option in options if "id" in option}
    numbers = itertools.chain(range(max(used, default=0) + 1, HIGHEST_OPTION + 1), range(1, HIGHEST_OPTION + 1))
    for option, number in zip(new, (number for number in numbers if number not in used), strict=False):
        option["id"] = f"opt_{number}"
