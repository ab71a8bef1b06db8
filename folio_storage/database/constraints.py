"""Constraints that models share."""

from django.db.models import UniqueConstraint
from django.db.models.functions import MD5

from folio_storage.database.expressions import Fold


def unique_text(field: str, *, name: str) -> UniqueConstraint:
    """Unique whatever the case and accents. The index holds a digest, as an index row cannot hold long text."""
    return UniqueConstraint(MD5(Fold(field)), name=name)
