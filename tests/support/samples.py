"""A valid new record of each resource, with whatever parents it needs."""

from tests.support.api import new_id

SAMPLES = {
    "units": lambda api: {"name": f"Maps {new_id()}", "description": "Sheet maps and atlases", "protectRead": False},
    "memberships": lambda api: {"userId": new_id(), "acquisitionsUnitId": add(api, "units")["id"]},
    "acquisition-methods": lambda api: {"value": f"Bequest {new_id()}", "deprecated": True},
    "eresources": lambda api: {"trial": True, "user_limit": 5, "expected_activation": "2026-03-01T10:00:00.000Z"},
    "pieces": lambda api: {"format": "Physical", "poLineId": new_id(), "caption": "v. 2"},
    "instance-relationship-types": lambda api: {"name": f"sequel {new_id()}", "code": {"marc": [785, None]}},
}


def sample(api, resource, /, **fields):
    return SAMPLES[resource](api) | fields


def add(api, resource, /, **fields):
    return api.create(resource, sample(api, resource, **fields))
