"""The file formats that apps add to the machinery's own."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from folio_storage.transfer.formats.grids import Grid
from folio_storage.transfer.source import Options


@dataclass(frozen=True, kw_only=True)
class Format:
    """A kind of file that can be read as one sheet."""

    suffixes: tuple[str, ...]  # Those by which a folder's files are taken for data.
    recognises: Callable[[Path], bool]  # By the content.
    read: Callable[[Path, Options], Grid]


added: list[Format] = []


def register(file_format: Format) -> None:
    added.append(file_format)


def format_of(path: Path) -> Format | None:
    return next((file_format for file_format in added if file_format.recognises(path)), None)
