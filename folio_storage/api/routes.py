"""Every call: those that follow from the registry, and those that apps add."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.urls import URLPattern, re_path
from django.utils.module_loading import autodiscover_modules

from folio_storage.api import calls, pull_calls, sign_in
from folio_storage.api.batches import BatchViewSet
from folio_storage.api.calls import Call, interface_of
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.viewsets import RecordViewSet
from folio_storage.records import registry
from folio_storage.records.read.views import View
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types


def all_calls(auth: str) -> list[Call]:
    autodiscover_modules("api")
    # These come before the records', so that a word such as `cleanup` is not taken for an id.
    every = [*sign_in.CALLS, *pull_calls.CALLS, *calls.added]
    taken = {(call.method, call.path) for call in every}  # An app's own call stands in for the usual one.
    for resource in (registry.served(auth) | registry.views).values():
        every += [call for call in _resource_calls(resource) if (call.method, call.path) not in taken]
    return [call for call in every if call.only_with in ("", auth)]


def url_patterns(auth: str) -> list[URLPattern]:
    """Returns a pattern for each path. A path's first call names the viewset for all its methods."""
    by_path: dict[str, list[Call]] = defaultdict(list)
    for call in all_calls(auth):
        by_path[call.path].append(call)
    patterns = []
    for path, on_path in by_path.items():
        actions: Any = {call.method.lower(): call.action for call in on_path}
        regex = "/".join(
            f"(?P<{part[1:-1]}>[^/]+)" if part.startswith("{") else re.escape(part) for part in path.split("/")[1:]
        )
        # With or without a last slash, as FOLIO's clients follow no redirect.
        view = on_path[0].viewset.as_view(actions, resource=on_path[0].resource)
        patterns.append(re_path(rf"^{regex}/?\Z", view, name=path))
    return patterns


def _resource_calls(resource: Resource[Any]) -> Iterator[Call]:
    record = resource.full_shape
    listed = types.Object({resource.key: types.List(record), resource.wire.count_key: types.Integer()}, (resource.key,))
    of_list, of_record = (stem or resource.interface for stem in resource.gateway.permission_stems)
    path, noun, plural = resource.path, resource.noun, resource.plural
    item = f"{path}/{{id}}"

    def call(*described: Any, permission: str, viewset: type[Endpoint] = RecordViewSet) -> Call:
        return Call(
            *described, viewset=viewset, resource=resource, interface=interface_of(resource), permission=permission
        )

    yield call("GET", path, "list", f"List {plural}", 200, listed, permission=f"{of_list}.collection.get")
    yield call("GET", item, "retrieve", f"Get one {noun}", 200, record, permission=f"{of_record}.item.get")
    if isinstance(resource, View):
        return
    yield call("POST", path, "create", f"Add one {noun}", 201, record, record, permission=f"{of_record}.item.post")
    yield call("PUT", item, "update", f"Replace one {noun}", 204, None, record, permission=f"{of_record}.item.put")
    yield call("DELETE", item, "destroy", f"Delete one {noun}", 204, permission=f"{of_record}.item.delete")
    batches = {
        "POST": ("create", f"Add many {plural}", 201, listed),
        "PUT": ("update", f"Replace many {plural}", 204, None),
    }
    for method in resource.wire.batch_methods:
        permission = f"{of_list}-batch.collection.{method.lower()}"
        yield call(method, f"{path}-batch", *batches[method], listed, permission=permission, viewset=BatchViewSet)
