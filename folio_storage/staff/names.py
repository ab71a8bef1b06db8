"""Names for the ids on a page, and the ids for what someone types."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from folio_storage.accounts.models import User
from folio_storage.accounts.tokens import actor_for_user
from folio_storage.records import registry, types
from folio_storage.records.actor import Actor

MOST_SUGGESTIONS = 20


def actor_of(request: Any) -> Actor:
    if not hasattr(request, "actor"):
        request.actor = actor_for_user(request.user)
    return request.actor


def names_of(request: HttpRequest, refers_to: str, ids: Iterable[Any]) -> dict[str, str]:
    """Ids that nothing here knows are left out."""
    wanted = {str(one) for one in ids if types.is_uuid(str(one))}
    if not wanted:
        return {}
    if resource := registry.referred_resource(refers_to):
        return {str(one.id): str(one) for one in resource.readable(actor_of(request)).filter(id__in=wanted)}
    return _people(User.objects.filter(id__in=wanted)) if refers_to == "person" else {}


def suggestions(request: HttpRequest, refers_to: str, text: str) -> dict[str, str]:
    if resource := registry.referred_resource(refers_to):
        pages: Any = admin.site.get_model_admin(resource.model)
        return {str(one.id): str(one) for one in pages.suggestions(request, text)[:MOST_SUGGESTIONS]}
    if refers_to == "person":
        return _people(User.objects.filter(username__icontains=text).order_by("username")[:MOST_SUGGESTIONS])
    return {}


def _people(users: Iterable[User]) -> dict[str, str]:
    return {str(user.id): user.get_full_name() or user.username for user in users}
