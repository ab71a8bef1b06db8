"""Issues tokens, and finds the user behind one."""

import dataclasses
import hashlib
import secrets
import time
from datetime import timedelta
from uuid import UUID, uuid4

from django.db.models import QuerySet
from django.utils import timezone

from folio_storage.accounts.models import Token, User
from folio_storage.records.actor import Actor
from folio_storage.records.memo import Memo
from folio_storage.tenants.schemas import current_tenant

TRUSTED_SECONDS = 3  # How long a worker goes on trusting a token without asking the database.
MOST_REMEMBERED = 10_000
USUAL_DAYS = 90  # How long a script's token lasts, unless its maker says otherwise.
LONGEST_DAYS = 36_500

_remembered: dict[tuple[str, str], tuple[float, Actor]] = {}


def issue_token(
    user: User,
    *,
    name: str,
    lifetime: timedelta | None,
    kind: str = Token.Kind.SCRIPT,
    sign_in: UUID | None = None,
    token_id: UUID | None = None,
) -> tuple[Token, str]:
    """Stores a new token, and returns it with its secret, which cannot be had again."""
    now = timezone.now()
    secret = secrets.token_hex(32)
    user.tokens.filter(expires__lt=now).delete()
    expires = None if lifetime is None else now + lifetime
    token = user.tokens.create(
        id=token_id or uuid4(), name=name, kind=kind, digest=_digest(secret), expires=expires, sign_in=sign_in
    )
    return token, secret


def live_tokens() -> QuerySet[Token]:
    return Token.objects.select_related("user").exclude(expires__lte=timezone.now())


def script_tokens(user: User) -> QuerySet[Token]:
    return live_tokens().filter(user=user, kind=Token.Kind.SCRIPT)


def find_token(secret: str) -> Token | None:
    return live_tokens().filter(digest=_digest(secret), user__is_active=True).first()


def revoke_tokens(tokens: QuerySet[Token]) -> int:
    count, _ = tokens.delete()
    _remembered.clear()
    return count


def actor_for_token(secret: str) -> Actor | None:
    key = (current_tenant(), _digest(secret))
    now = time.time()
    until, actor = _remembered.get(key, (0, None))
    if actor is None or now >= until:
        token = find_token(secret)
        if token is None or token.kind == Token.Kind.REFRESH:
            return None
        actor = actor_for_user(token.user, via="the API")
        until = now + TRUSTED_SECONDS
        if len(_remembered) >= MOST_REMEMBERED:
            _remembered.clear()
        _remembered[key] = (min(until, token.expires.timestamp()) if token.expires else until, actor)
    return dataclasses.replace(actor, memo=Memo())


def actor_for_user(user: User, *, via: str) -> Actor:
    permissions = frozenset() if user.is_superuser else frozenset(user.get_all_permissions())
    return Actor(user.id, user.username, unrestricted=user.is_superuser, permissions=permissions, via=via)


def _digest(secret: str) -> str:
    # A secret is 256 random bits, so a quick hash without salt is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
