"""The table of names, and the base of the records that can pass for names."""

import uuid

from django.db import models

from folio_storage.records.fields import IdField
from folio_storage.records.history import with_history
from folio_storage.records.models import OpenRecord, Record


@with_history
class Name(Record):
    """What an id is called. The record's id is that of the vendor, fund or other thing itself."""

    class Kind(models.TextChoices):
        VENDOR = "vendor"
        LOCATION = "location"
        FUND = "fund"
        MATERIAL_TYPE = "material type"
        LICENCE = "licence"
        PERSON = "person"
        ADDRESS = "address"
        AGREEMENT = "agreement"
        CONTRIBUTOR_NAME_TYPE = "contributor name type"
        EXPENSE_CLASS = "expense class"
        FISCAL_YEAR = "fiscal year"
        IDENTIFIER_TYPE = "identifier type"
        INVOICE = "invoice"

    id = IdField(primary_key=True, default=uuid.uuid4, any_version=True)
    kind = models.TextField(choices=Kind, db_index=True)
    name = models.TextField()
    retired = models.BooleanField(null=True)

    def __str__(self) -> str:
        return self.name


class NamedRecord(OpenRecord):
    """One of the kinds that have records of their own. It keeps whatever else FOLIO says about it."""

    id = IdField(primary_key=True, default=uuid.uuid4, any_version=True)
    name = models.TextField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name
