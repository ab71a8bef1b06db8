"""The tables of users and tokens."""

import uuid

import pgtrigger
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone

# A trigger, so that it holds for whatever changes a user: a form, a command, a bulk update or SQL.
END_SIGN_INS = """
    NEW.session_round := OLD.session_round + (NEW.is_active <> OLD.is_active)::int;
    IF NEW.is_active <> OLD.is_active OR NEW.password <> OLD.password THEN
        DELETE FROM accounts_token WHERE user_id = OLD.id AND kind <> 'script';
    END IF;
    RETURN NEW;
"""


class User(AbstractUser):
    """A member of staff or a program. The id is a UUID, as FOLIO's records name users by one."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    session_round = models.IntegerField(db_default=0, default=0, editable=False)  # Earlier rounds' sessions are over.

    class Meta(AbstractUser.Meta):
        triggers = [
            pgtrigger.Trigger(name="end_sign_ins", when=pgtrigger.Before, operation=pgtrigger.Update, func=END_SIGN_INS)
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def get_session_auth_hash(self) -> str:
        """What a session must hold to count. Django's own changes with the password."""
        of_password = super().get_session_auth_hash()
        return f"{of_password}-{self.session_round}" if self.session_round else of_password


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
