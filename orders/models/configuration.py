"""The lists and settings from which orders are made."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import MD5, Lower

from acquisitions.models import Source
from folio_storage.database.constraints import unique_text
from folio_storage.records.fields import IdField, NestedField
from folio_storage.records.history import with_history
from folio_storage.records.models import OpenRecord, Record
from folio_storage.records.schema import types


class Affix(Record):
    name = models.TextField()
    description = models.TextField(null=True)
    deprecated = models.BooleanField(default=False)

    class Meta:
        abstract = True
        constraints = [unique_text("name", name="%(class)s_name_unique")]

    def __str__(self) -> str:
        return self.name


@with_history
class Prefix(Affix):
    """Letters that may begin an order number."""

    class Meta(Affix.Meta):
        verbose_name = "number prefix"
        verbose_name_plural = "number prefixes"


@with_history
class Suffix(Affix):
    """Letters that may end an order number."""

    class Meta(Affix.Meta):
        verbose_name = "number suffix"
        verbose_name_plural = "number suffixes"


@with_history
class ReasonForClosure(Record):
    reason = models.TextField()
    source = models.TextField(choices=Source, default=Source.USER)

    class Meta:
        verbose_name_plural = "reasons for closure"
        constraints = [unique_text("reason", name="reason_for_closure_unique")]

    def __str__(self) -> str:
        return self.reason


@with_history
class OrderTemplateCategory(OpenRecord):
    name = models.TextField()

    class Meta:
        verbose_name = "template category"
        verbose_name_plural = "template categories"
        constraints = [unique_text("name", name="order_template_category_name_unique")]

    def __str__(self) -> str:
        return self.name


@with_history
class OrderTemplate(OpenRecord):
    """Values that FOLIO's screens fill a new order with. They are its extra properties."""

    template_name = models.TextField("name")
    template_code = models.TextField("code", null=True)
    template_description = models.TextField("description", null=True)
    hidden_fields = NestedField(null=True, shape=types.Object({}, open=True))
    category_ids = ArrayField(
        IdField(refers_to="orders.OrderTemplateCategory"), default=list, verbose_name="categories"
    )

    class Meta:
        constraints = [unique_text("template_name", name="order_template_name_unique")]

    def __str__(self) -> str:
        return self.template_name


@with_history
class Setting(Record):
    """A value that FOLIO's other modules keep here."""

    key = models.TextField()
    value = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(MD5(Lower("key")), name="setting_key_unique")]

    def __str__(self) -> str:
        return self.key
