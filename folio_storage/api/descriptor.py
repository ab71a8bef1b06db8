"""The ModuleDescriptor: what Okapi may route here, and under which permissions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from folio_storage import __version__, java_module
from folio_storage.api.calls import Call, Interface

# Several modules provide these at once, so each gives its permissions a stem of its own.
SHARED_INTERFACES = {"custom-fields": "orders-storage.custom-fields"}

# Called on Kafka messages, with the message's own token, so no route asks for their permissions.
USED_FOR_EVENTS = (
    Interface("instance-storage", "11.0"),
    Interface("user-tenants", "1.0"),
    Interface("holdings-storage", "8.0"),
    Interface("holdings-storage-batch-sync", "2.0"),
)

# Whoever holds a former name is given the present one when the module is enabled.
FORMER_PERMISSIONS = {
    "orders-storage.titles.sequence-number.get": "orders-storage.titles.sequence-numbers.get",
    "orders-storage.claiming.process.execute": "orders-storage.claiming.process",
    "orders-storage.audit-outbox.process.execute": "orders-storage.audit-outbox.process",
}

# The replaced module defines these but guards nothing with them. Roles may still name them.
IDLE_PERMISSIONS = {"orders-storage.export-history.get": "Unused: see orders-storage.export-history.item.get"}


def module_descriptor(calls: Sequence[Call]) -> dict[str, Any]:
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
    used = dict.fromkeys((*(interface for call in calls for interface in call.uses), *USED_FOR_EVENTS))
    return {
        "id": f"mod-folio-storage-{__version__}",
        "name": java_module.NAME,
        "replaces": [java_module.PRODUCT],
        "provides": [*provides, _provided(Interface("_timer", "1.0"), timers)],
        "optional": [interface._asdict() for interface in used],
        "permissionSets": _permission_sets(by_interface),
    }


def _provided(interface: Interface, handlers: list[dict[str, Any]]) -> dict[str, Any]:
    kind = {"interfaceType": "system"} if interface.id.startswith("_") else {}
    if interface.id in SHARED_INTERFACES:
        kind = {"interfaceType": "multiple"}
    return interface._asdict() | kind | {"handlers": [{"permissionsRequired": []} | handler for handler in handlers]}


def _handler(call: Call) -> dict[str, Any]:
    handler: dict[str, Any] = {"methods": [call.method], "pathPattern": call.path}
    if call.permission:
        handler["permissionsRequired"] = [call.permission]
    if call.uses:
        handler["modulePermissions"] = list(call.uses.values())
    return handler


def _permission_sets(by_interface: dict[Interface, list[Call]]) -> list[dict[str, Any]]:
    sets = [_permission(name, summary) for name, summary in IDLE_PERMISSIONS.items()]
    groups = []
    for interface, calls in by_interface.items():
        if own := {call.permission: call.summary for call in calls if call.permission}:
            groups.append(f"{SHARED_INTERFACES.get(interface.id, interface.id)}.all")
            sets += [_permission(name, summary) for name, summary in own.items()]
            sets.append(
                {"permissionName": groups[-1], "displayName": f"All of {interface.id}", "subPermissions": list(own)}
            )
    return [
        *sets,
        {"permissionName": "orders-storage.module.all", "displayName": "Everything", "subPermissions": groups},
    ]


def _permission(name: str, summary: str) -> dict[str, Any]:
    former = {"replaces": [FORMER_PERMISSIONS[name]]} if name in FORMER_PERMISSIONS else {}
    return {"permissionName": name, "displayName": summary} | former
