"""What FOLIO's background jobs note down."""

from django.contrib.postgres.fields import ArrayField
from django.core.validators import MinValueValidator
from django.db import models

from folio_storage.records.fields import IdField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record


@with_history
class ExportHistory(Record):
    """One sending of orders or claims to a vendor."""

    export_job_id = IdField("job")
    export_type = models.TextField("type")
    export_date = models.DateTimeField("date")
    export_method = models.TextField("method", null=True)
    export_file_name = models.TextField("file name", null=True)
    job_name = models.TextField(null=True)
    job_status = models.TextField(null=True)
    vendor_id = IdField("vendor", null=True, refers_to="vendor")
    vendor_name = models.TextField(null=True)
    exported_po_line_ids = ArrayField(models.TextField(), default=list, verbose_name="line ids")

    class Meta:
        verbose_name = "vendor export"
        constraints = [models.UniqueConstraint(fields=["export_job_id"], name="export_history_job_unique")]

    def __str__(self) -> str:
        return self.job_name or self.export_file_name or self.export_type


@with_history
class BatchTracking(Record):
    """How far the making of a line's items has come. Its id is the line's."""

    total_records = models.IntegerField(validators=[MinValueValidator(1)])
    processed_count = models.IntegerField(default=0, validators=[MinValueValidator(0)])
    started = models.DateTimeField(null=True)

    class Meta:
        verbose_name = "batch in progress"
        verbose_name_plural = "batches in progress"

    def __str__(self) -> str:
        return f"Batch of {self.total_records}"
