"""The library's own details."""

from typing import Self
from uuid import UUID

from django.db import models

from folio_storage.records.history import with_history
from folio_storage.records.models import Record


@with_history
class LibraryDetails(Record):
    """Who the library is, for its letters, and the currency that it counts in. There is one such record, or none."""

    ID = UUID("5f0b7c1e-8f55-4d0a-9c39-6a1d2e7b4c01")

    name = models.TextField()
    address = models.TextField(null=True)
    email = models.TextField("e-mail", null=True)
    phone = models.TextField(null=True)
    currency = models.TextField(null=True)

    class Meta:
        verbose_name = verbose_name_plural = "library details"

    def __str__(self) -> str:
        return self.name

    @property
    def is_complete(self) -> bool:
        """Whether it has all that letters and funds need."""
        return all((self.name, self.address, self.email, self.currency))

    @classmethod
    def current(cls) -> Self:
        """Returns the library's details, which are blank and unsaved if they have not been given yet."""
        return cls.objects.filter(id=cls.ID).first() or cls(id=cls.ID, name="")
