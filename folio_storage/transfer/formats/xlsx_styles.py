"""The part of an .xlsx workbook that says how its cells are shown."""

from functools import cached_property

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.archives import Attributes, Listener
from folio_storage.transfer.formats.limits import MOST_FORMATS
from folio_storage.transfer.formats.number_formats import BUILT_IN
from folio_storage.transfer.formats.tables import LONGEST_NAME


class Styles(Listener):
    """Keeps nothing of a style but its number format, and whether it strikes text through."""

    def __init__(self) -> None:
        self.codes: dict[int, str] = dict(BUILT_IN)
        self.format_ids: list[int] = []
        self.section = ""
        self.fonts = 0
        self.struck_fonts: set[int] = set()
        self.struck: set[int] = set()  # Styles, by position.

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("numFmts", "fonts", "cellXfs"):
            self.section = name
        elif self.section == "fonts":
            self.fonts += name == "font"
            if name == "strike" and attributes.get("val", "1") in ("1", "true") and self.fonts < limits.MOST_STYLES:
                self.struck_fonts.add(self.fonts - 1)
        elif name == "numFmt" and self.section == "numFmts":
            self.codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")[:LONGEST_NAME]
            if len(self.codes) > MOST_FORMATS:
                raise limits.too_many(MOST_FORMATS, "number formats")
        elif name == "xf" and self.section == "cellXfs":
            if int(attributes.get("fontId", 0)) in self.struck_fonts:
                self.struck.add(len(self.format_ids))
            self.format_ids.append(int(attributes.get("numFmtId", 0)))
            if len(self.format_ids) > limits.MOST_STYLES:
                raise limits.too_many(limits.MOST_STYLES, "styles")

    def end(self, name: str) -> None:
        if name == self.section:
            self.section = ""

    @cached_property
    def codes_by_position(self) -> list[str]:
        return [self.codes.get(format_id, "General") for format_id in self.format_ids] or ["General"]
