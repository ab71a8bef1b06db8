"""ISBNs and ISSNs as a scanner reads them. CQL needs them too, so they are read in `cql/standard_numbers.py`."""

from folio_storage.cql.standard_numbers import isbn_13, spellings_of

__all__ = ["isbn_13", "spellings_of"]
