"""The names of things that live in FOLIO's other modules, for pages and files. The API does not use it."""
