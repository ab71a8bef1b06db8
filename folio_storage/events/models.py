"""The tables of failed messages, and of the last that was handled about each thing."""

import uuid

from django.db import models

from folio_storage.records import timestamps


class FailedMessage(models.Model):
    """A message that could not be sent or handled, kept for an operator. Its token is not kept."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    failed = models.DateTimeField(default=timestamps.now)
    is_outgoing = models.BooleanField()
    topic = models.TextField()
    key = models.TextField(default="")
    tenant = models.TextField()  # As the message named it, which may be none of ours.
    user_id = models.TextField()
    sent = models.DateTimeField()
    value = models.BinaryField()
    reason = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.topic}: {self.reason}"


class LastMessage(models.Model):
    """The latest message that was handled about something, by which a repeated or overtaken one is known."""

    subject = models.TextField(primary_key=True)
    event_id = models.TextField()
    sent = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.subject
