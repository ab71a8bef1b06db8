"""Stands in for another installation, inside a test's own transaction."""

from django.db import connection

from folio_storage.transfer.models import RowChange


def forget(*models):
    """Empties their tables as if they had never held anything, which a deletion would not."""
    histories = [model.pgh_event_model for model in models if hasattr(model, "pgh_event_model")]
    with connection.cursor() as cursor:
        for model in *models, *histories, RowChange:
            cursor.execute(f"DELETE FROM {model._meta.db_table}")
