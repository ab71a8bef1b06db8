"""The base of every record, and the tables of forwarding addresses and of unsent events."""

import uuid
from typing import Any, Self

from django.db import models
from django.db.models.base import ModelState
from django.db.models.functions import Now

from folio_storage.records import timestamps
from folio_storage.records.actor import SYSTEM_USER_ID
from folio_storage.records.fields import NestedField


class Record(models.Model):
    """What every stored record has. Fields that are not editable belong to the server."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    version = models.IntegerField(default=1, editable=False)
    created_date = models.DateTimeField("created", default=timestamps.now, editable=False)
    created_by_user_id = models.UUIDField(default=SYSTEM_USER_ID, editable=False)
    created_by_username = models.TextField("created by", null=True, editable=False)
    updated_date = models.DateTimeField("updated", default=timestamps.now, null=True, editable=False)
    updated_by_user_id = models.UUIDField(null=True, editable=False)
    updated_by_username = models.TextField("updated by", null=True, editable=False)

    class Meta:
        abstract = True

    @classmethod
    def from_columns(cls, values: dict[str, Any]) -> Self:
        """Makes a record from a value for every column. Django's own constructor is too slow for a load."""
        record = cls.__new__(cls)
        vars(record).update(values, _state=ModelState())
        return record


class OpenRecord(Record):
    """A record that keeps properties its schema does not name."""

    extras = NestedField(default=dict, editable=False)

    class Meta:
        abstract = True


class ForwardingAddress(models.Model):
    """That a vendor, fund or the like was merged into another. It keeps the id, name and code that the record had."""

    id = models.UUIDField(primary_key=True)
    kind = models.TextField()
    name = models.TextField()
    code = models.TextField()
    survivor_id = models.UUIDField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class OutboxEvent(models.Model):
    """An audit event that Kafka has not yet taken. It is written under its record's lock, so ids keep their order."""

    topic = models.TextField()  # The last part of its name.
    key = models.UUIDField()
    user_id = models.UUIDField()
    body = models.TextField()
    queued = models.DateTimeField(db_default=Now())

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.topic} {self.key}"
