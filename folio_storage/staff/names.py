"""Names for the ids on a page, and the ids for what someone types."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.contrib import admin
from django.db.models import Model, Q
from django.http import HttpRequest

from folio_storage.accounts.models import User
from folio_storage.accounts.tokens import actor_for_user
from folio_storage.directory import rights
from folio_storage.directory.lookup import ids_named, names_for, survivors_named
from folio_storage.directory.models import Name
from folio_storage.directory.new_names import add_named
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.schema import types
from folio_storage.records.workflow.hooks import Work

MOST_SUGGESTIONS = 20
NEW = "new:"  # Marks a name that is to be added to the directory.


class _NamesSeen(dict[str, dict[str, str]]):
    """The names that a request has looked up, by kind and id."""


def actor_of(request: Any) -> Actor:
    """Returns the signed-in user as an actor, who is made once and kept on the request."""
    if not hasattr(request, "actor"):
        request.actor = actor_for_user(request.user, via="a staff page")
    return request.actor


def names_of(request: HttpRequest, refers_to: str, ids: Iterable[object]) -> dict[str, str]:
    """Returns names by id, each looked up once in a request. An id that nothing here knows stands for itself."""
    actor = actor_of(request)
    known = actor.memo.of(_NamesSeen).setdefault(refers_to, {})
    wanted = {str(given): str(given) for given in ids if str(given) not in known and types.is_uuid(str(given))}
    found = names_for(refers_to, list(map(UUID, wanted)), actor) if rights.may_see_names(actor, refers_to) else {}
    known |= wanted | found
    return known


def suggested(request: HttpRequest, refers_to: str, text: str, *, with_retired: bool = False) -> list[Model]:
    resource = registry.referred_resource(refers_to)
    model = resource.model if resource else Name
    if not (admin.site.is_registered(model) and rights.permits(actor_of(request), Operation.READ, refers_to)):
        return []
    model_admin: Any = admin.site.get_model_admin(model)
    records = model_admin.suggestions(request, text)
    retirement = (resource or names).retirement
    if retirement and not with_retired:
        records = records.exclude(retirement.condition)
    found = list((records if resource else records.filter(kind=refers_to))[:MOST_SUGGESTIONS])
    if refers_to == Name.Kind.PERSON:
        users = User.objects.filter(Q() if with_retired else Q(is_active=True)).order_by("username")
        for word in text.split()[:5]:
            users = users.filter(
                Q(username__icontains=word) | Q(first_name__icontains=word) | Q(last_name__icontains=word)
            )
        found = [*users[:MOST_SUGGESTIONS], *found]
    return found


def ids_typed(request: HttpRequest, refers_to: str, text: str, *, with_retired: bool) -> list[str]:
    """What could be meant by text that was typed and not chosen: a name as it is spelled, in any case, or a code."""
    offered = suggested(request, refers_to, text, with_retired=with_retired)
    matches = (
        [record for record in offered if str(record) == text]
        or [record for record in offered if str(record).casefold() == text.casefold()]
        or [record for record in offered if getattr(record, "code", "").casefold() == text.casefold()]
    )
    if not matches and (resource := registry.referred_resource(refers_to)) and resource.kind:
        return [str(found) for found, _ in survivors_named(resource, [text], actor_of(request)).get(text, [])]
    return [str(record.pk) for record in matches]


def may_add(request: HttpRequest, kind: str) -> bool:
    return rights.may_add_in_passing(actor_of(request), kind)


def is_listed(request: HttpRequest, kind: str, name: str) -> bool:
    """Whether anything of that kind has the name, retired or not."""
    return bool(ids_named(kind, [name], actor_of(request)).get(name))


def add_name(request: HttpRequest, kind: str, name: str) -> str:
    if not may_add(request, kind):
        raise Invalid(rule_fault("must be chosen from the list"))
    earlier = ids_named(kind, [name], actor_of(request)).get(name)  # The form may be sent a second time.
    return str(earlier[0] if earlier else add_named(kind, {"name": name}, Work(actor_of(request))).id)
