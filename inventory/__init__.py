"""The part of FOLIO's inventory that is kept here."""
