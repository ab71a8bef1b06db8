"""The ModuleDescriptor: what Okapi may route here, and under which permissions."""

from collections import defaultdict
from collections.abc import Sequence

from folio_storage import __version__
from folio_storage.api.calls import Call, Interface
from folio_storage.gateway import java_module
from folio_storage.records.schema.documents import Document


def module_descriptor(calls: Sequence[Call]) -> Document:
    by_interface: dict[Interface, list[Call]] = defaultdict(list)
    for call in calls:
        if call.interface:
            by_interface[call.interface].append(call)
    provides = [_provided(interface, [_handler(call) for call in own]) for interface, own in by_interface.items()]
    timers = [
        {"methods": [call.method], "pathPattern": call.path, "unit": "hour", "delay": str(call.every_hours)}
        for call in calls
        if call.every_hours
    ]
    module = java_module()
    used = [interface for call in calls for interface in call.uses]
    used += [Interface(*versioned) for versioned in module.used_for_messages.items()]
    return {
        "id": f"mod-folio-storage-{__version__}",
        "name": module.name,
        "replaces": [module.product],
        "provides": [*provides, _provided(Interface("_timer", "1.0"), timers)],
        "optional": [_named(interface) for interface in dict.fromkeys(used)],
        "permissionSets": _permission_sets(by_interface),
    }


def _named(interface: Interface) -> Document:
    return {"id": interface.id, "version": interface.version}


def _provided(interface: Interface, handlers: list[Document]) -> Document:
    kind = {"interfaceType": "system"} if interface.id.startswith("_") else {}
    if interface.shared_as:
        kind = {"interfaceType": "multiple"}
    return _named(interface) | kind | {"handlers": [{"permissionsRequired": []} | handler for handler in handlers]}


def _handler(call: Call) -> Document:
    handler: Document = {"methods": [call.method], "pathPattern": call.path}
    if call.permission:
        handler["permissionsRequired"] = [call.permission]
    if call.uses:
        handler["modulePermissions"] = list(call.uses.values())
    return handler


def _permission_sets(by_interface: dict[Interface, list[Call]]) -> list[Document]:
    sets: list[Document] = [
        {"permissionName": name, "displayName": summary} for name, summary in java_module().idle_permissions.items()
    ]
    groups = []
    for interface, calls in by_interface.items():
        if own := {call.permission: call for call in calls if call.permission}:
            groups.append(f"{interface.shared_as or interface.id}.all")
            sets += map(_permission, own.values())
            sets.append(
                {"permissionName": groups[-1], "displayName": f"All of {interface.id}", "subPermissions": list(own)}
            )
    return [
        *sets,
        {"permissionName": java_module().all_permissions, "displayName": "Everything", "subPermissions": groups},
    ]


def _permission(call: Call) -> Document:
    former = {"replaces": [call.former_permission]} if call.former_permission else {}
    return {"permissionName": call.permission, "displayName": call.summary} | former
