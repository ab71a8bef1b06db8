"""Refuses to pull from one of the first two releases as a user from whom units there hide records."""

from urllib.parse import quote

from acquisitions import resources
from folio_storage.transfer.pull import own_product
from folio_storage.transfer.pull.own_product import value_in
from folio_storage.transfer.pull.remote_lists import RemoteLists
from folio_storage.transfer.source import Unreadable


def _refuse_if_held_back(lists: RemoteLists, username: str) -> None:
    user_id = value_in(lists.get(f"/bl-users/by-username/{quote(username, safe='')}", {}), "user", "id")
    units = list(lists.records(resources.units.path, resources.units.key))
    memberships = list(lists.records(resources.memberships.path, resources.memberships.key))
    own = {membership["acquisitionsUnitId"] for membership in memberships if membership["userId"] == user_id}
    closed = [unit["name"] for unit in units if unit["protectRead"] and not (unit["isDeleted"] or unit["id"] in own)]
    if closed and not _is_superuser(lists):
        raise Unreadable(
            f"Units may hide records from {username} there: {', '.join(closed)}. "
            "Sign in as a member of them all or, unless the source is the first release, as a superuser."
        )


def _is_superuser(lists: RemoteLists) -> bool:
    """Tries the second release's one call for superusers. With a bad `lang`, it refuses one before it acts."""
    return lists.get("/orders-storage/audit-outbox/process", {"lang": "-"}, method="POST").status_code == 400


own_product.add_user_check(_refuse_if_held_back)
