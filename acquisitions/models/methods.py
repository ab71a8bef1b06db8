"""Acquisition methods."""

from django.db import models

from folio_storage.database.constraints import unique_text
from folio_storage.records.history import with_history
from folio_storage.records.models import Record


class Source(models.TextChoices):
    """Whether a library added a record, or it came with FOLIO."""

    USER = "User"
    SYSTEM = "System"


@with_history
class AcquisitionMethod(Record):
    """How something comes to the library: by purchase, gift, exchange and so on."""

    value = models.TextField("name")
    source = models.TextField(choices=Source, default=Source.USER)
    deprecated = models.BooleanField(null=True)

    class Meta:
        constraints = [unique_text("value", name="acquisition_method_value_unique")]

    def __str__(self) -> str:
        return self.value
