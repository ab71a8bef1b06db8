"""The ModuleDescriptor: what Okapi may route here, and under which permissions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from folio_storage import __version__
from folio_storage.api.calls import Call, Interface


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
    return {
        "id": f"mod-folio-storage-{__version__}",
        "name": "FOLIO Storage",
        "provides": [*provides, _provided(Interface("_timer", "1.0"), timers)],
        "optional": [used._asdict() for used in dict.fromkeys(used for call in calls for used in call.uses)],
        "permissionSets": _permission_sets(by_interface),
    }


def _provided(interface: Interface, handlers: list[dict[str, Any]]) -> dict[str, Any]:
    kind = {"interfaceType": "system"} if interface.id.startswith("_") else {}
    return interface._asdict() | kind | {"handlers": [{"permissionsRequired": []} | handler for handler in handlers]}


def _handler(call: Call) -> dict[str, Any]:
    handler: dict[str, Any] = {"methods": [call.method], "pathPattern": call.path}
    if call.permission:
        handler["permissionsRequired"] = [call.permission]
    if call.uses:
        handler["modulePermissions"] = list(call.uses.values())
    return handler


def _permission_sets(by_interface: dict[Interface, list[Call]]) -> list[dict[str, Any]]:
    sets: list[dict[str, Any]] = []
    groups = []
    for interface, calls in by_interface.items():
        if own := {call.permission: call.summary for call in calls if call.permission}:
            groups.append(f"{interface.id}.all")
            sets += [{"permissionName": name, "displayName": summary} for name, summary in own.items()]
            sets.append(
                {"permissionName": groups[-1], "displayName": f"All of {interface.id}", "subPermissions": list(own)}
            )
    return [
        *sets,
        {"permissionName": "orders-storage.module.all", "displayName": "Everything", "subPermissions": groups},
    ]
