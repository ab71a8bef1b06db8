"""The tables that the pages keep for themselves: uploads, stored forms and import choices."""

import uuid

from django.conf import settings
from django.contrib.messages.storage.cookie import MessageDecoder, MessageEncoder
from django.db import models
from django.utils import timezone


class Upload(models.Model):
    """A file between its preview and its import. It is kept here, since another server may get the next request."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.TextField()
    content = models.BinaryField()
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()


class Submission(models.Model):
    """A form that has been stored, and the answer that it got. It has no status while it is being stored."""

    digest = models.TextField(primary_key=True)  # Of who sent what, from which showing of which page.
    created = models.DateTimeField(default=timezone.now, db_index=True)
    status = models.IntegerField(null=True)
    location = models.TextField(default="")
    messages = models.JSONField(default=list, encoder=MessageEncoder, decoder=MessageDecoder)

    class Meta:
        default_permissions = ()


class ImportChoices(models.Model):
    """What was chosen on the Import page for sheets with certain headings."""

    digest = models.TextField(primary_key=True)  # Of the headings.
    holds = models.TextField()
    columns = models.JSONField()  # A field's path, or "" for none, by the column's position.

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.holds
