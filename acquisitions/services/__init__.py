"""The storage rules, which every write obeys."""

from acquisitions.services.budgets import budgets_add_up
from acquisitions.services.library import library_details_are_one, library_details_take_their_id
from acquisitions.services.units import (
    BARS,
    IGNORED,
    OPENS,
    memberships_check_rights,
    units_check_deletion,
    units_check_rights,
)

__all__ = [
    "BARS",
    "IGNORED",
    "OPENS",
    "budgets_add_up",
    "library_details_are_one",
    "library_details_take_their_id",
    "memberships_check_rights",
    "units_check_deletion",
    "units_check_rights",
]
