"""The fields that a library adds to its orders and lines. Their values lie on those records, in `customFields`."""

from django.contrib.postgres.indexes import GinIndex
from django.db import models

from folio_storage.database.expressions import typed_text
from folio_storage.records.fields import CodeField, NestedField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import Boolean, Choice, List, Object, Text

PLAIN_TEXT = "TEXT"
FORMATS = {PLAIN_TEXT: "Any text", "EMAIL": "An email address", "URL": "A web address", "NUMBER": "A number"}
SORTINGS = {"CUSTOM": "As listed", "ASC": "A to Z", "DESC": "Z to A"}

OPTION_ID = Text("^opt_[0-9]{1,5}$", "opt_ and up to 5 digits", hidden=True)
OPTION = Object(
    {"id": OPTION_ID, "value": Text(label="option"), "default": Boolean(default=False, label="chosen at first")},
    ("value",),
)
OPTIONS = Object(
    {
        "values": List(OPTION, label="options", is_ordered=True),
        "sortingOrder": Choice(SORTINGS, labels=SORTINGS, default="CUSTOM", label="order of the options"),
    }
)
SELECT = Object({"multiSelect": Boolean(label="several can be chosen"), "options": OPTIONS}, ("multiSelect", "options"))
CHECKBOX = Object({"default": Boolean(default=False, label="ticked at first")})
TEXT_BOX = Object({"fieldFormat": Choice(FORMATS, labels=FORMATS, default=PLAIN_TEXT, label="must hold")})
TYPED_TEXT = typed_text(models.F("custom_fields"))


def values_index(name: str) -> GinIndex:
    """Finds the records that use a field. Those without any values cost it nothing."""
    return GinIndex(fields=["custom_fields"], name=name, condition=models.Q(custom_fields__isnull=False))


@with_history
class CustomField(Record):
    """Something that this library notes on every order or line, such as a shelf or a grant."""

    class Type(models.TextChoices):
        SHORT_TEXT = "TEXTBOX_SHORT", "Short text"
        LONG_TEXT = "TEXTBOX_LONG", "Long text"
        DATE = "DATE_PICKER"
        CHECKBOX = "SINGLE_CHECKBOX", "Tick box"
        SINGLE_SELECT = "SINGLE_SELECT_DROPDOWN", "One choice from a list"
        MULTI_SELECT = "MULTI_SELECT_DROPDOWN", "Several choices from a list"
        RADIO = "RADIO_BUTTON", "Radio buttons"

    class Entity(models.TextChoices):
        ORDER = "purchase_order", "Orders"
        LINE = "po_line", "Order lines"

    name = models.TextField()
    ref_id = models.TextField("key", null=True)
    type = CodeField("kind", choices=Type)
    entity_type = CodeField("shown on", choices=Entity)
    visible = models.BooleanField(default=True)
    required = models.BooleanField(default=False)
    is_repeatable = models.BooleanField("repeatable", default=False)
    position = models.IntegerField(null=True)
    help_text = models.TextField(null=True)
    checkbox_field = NestedField(null=True, shape=CHECKBOX)
    select_field = NestedField(null=True, shape=SELECT)
    text_field = NestedField(null=True, shape=TEXT_BOX)
    display_in_accordion = models.TextField("section in FOLIO", null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ref_id"], name="custom_field_key_unique")]

    def __str__(self) -> str:
        return self.name

    @property
    def key(self) -> str:
        """Its name within a record's `customFields`."""
        return self.ref_id or ""

    @property
    def options(self) -> list[Document]:
        return self.select_field["options"]["values"] if self.select_field else []

    @property
    def labels(self) -> dict[str, str]:
        """The labels of its options, by id."""
        return {option["id"]: option["value"] for option in self.options}

    @property
    def text_format(self) -> str:
        return self.text_field["fieldFormat"] if self.text_field else PLAIN_TEXT

    @property
    def takes_several(self) -> bool:
        return self.type == self.Type.MULTI_SELECT or (self.is_repeatable and self.type in REPEATING_TYPES)


TEXT_TYPES = (CustomField.Type.SHORT_TEXT, CustomField.Type.LONG_TEXT)
SELECT_TYPES = (CustomField.Type.SINGLE_SELECT, CustomField.Type.MULTI_SELECT, CustomField.Type.RADIO)
REPEATING_TYPES = (*TEXT_TYPES, CustomField.Type.SINGLE_SELECT)  # FOLIO lets a date be repeatable too, to no effect.
BLOCKS: dict[str, tuple[str, ...]] = {  # The object of settings that goes with each type.
    "checkboxField": (CustomField.Type.CHECKBOX,),
    "selectField": SELECT_TYPES,
    "textField": TEXT_TYPES,
}
