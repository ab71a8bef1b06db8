import uuid
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone


class User(AbstractUser):
    """A member of staff or a program. The id is a UUID, as FOLIO's records name users by one."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._password is not None and not self._state.adding:  # type: ignore[attr-defined]
            self.tokens.exclude(kind=Token.Kind.SCRIPT).delete()  # A new password ends the old one's sign-ins.
        super().save(*args, **kwargs)


class Token(models.Model):
    """A secret that stands for a user in the API. Only its digest is kept, and deleting the row revokes it."""

    class Kind(models.TextChoices):
        ACCESS = "access"
        REFRESH = "refresh"
        SCRIPT = "script"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100, help_text="What the token is for.")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.SCRIPT, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    sign_in = models.UUIDField(null=True, editable=False)  # Shared by the tokens that one sign-out ends.
    created = models.DateTimeField(default=timezone.now, editable=False)
    expires = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name
