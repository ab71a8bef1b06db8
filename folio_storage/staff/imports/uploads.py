"""Keeps a file in the database between its preview and its import."""

import contextlib
import itertools
import re
import tempfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import BinaryField, F, Func, Value
from django.utils import timezone

from folio_storage.records.schema import types
from folio_storage.staff.models import Upload
from folio_storage.transfer.source import Unreadable

SLICE = 4 * 2**20  # On its way to or from the database, a file takes eight times its size in memory.
KEPT_FOR = timedelta(days=1)


@transaction.atomic
def keep(file: UploadedFile, user: Any) -> Upload:
    Upload.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
    upload = Upload.objects.create(user=user, name=str(file.name).replace("\x00", ""), content=file.read(SLICE))
    while more := file.read(SLICE):
        longer = Func(F("content"), Value(more), function="byteacat", output_field=BinaryField())
        Upload.objects.filter(id=upload.id).update(content=longer)
    return upload


def kept(upload_id: str, user: Any) -> Upload | None:
    return Upload.objects.defer("content").filter(id=upload_id, user=user).first() if types.is_uuid(upload_id) else None


def name_on_disk(name: str) -> str:
    return re.sub(r"[^\w .-]|^\.", "_", name[-60:])


@contextlib.contextmanager
def as_file(upload: Upload) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name_on_disk(upload.name)
        _write(upload, path)
        yield path


def _write(upload: Upload, path: Path) -> None:
    with path.open("wb") as file:
        for start in itertools.count(1, SLICE):
            part = Func(F("content"), Value(start), Value(SLICE), function="substr", output_field=BinaryField())
            content = Upload.objects.filter(id=upload.id).values_list(part, flat=True).first()
            if content is None:  # Another request has imported it meanwhile.
                raise Unreadable("The file is no longer here. Choose it again")
            if file.write(content) < SLICE:
                return
