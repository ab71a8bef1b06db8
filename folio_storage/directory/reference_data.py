"""Ids from FOLIO's inventory that every library has, and that order lines use."""

ISBN = "8261054f-be78-422d-bd51-4ed9f33c3422"
ISSN = "913300b2-03ed-469a-8179-c1092c991227"
PERSONAL_NAME = "2b94c631-fca9-4892-a730-03ee529ffe2a"
CORPORATE_NAME = "2e48e713-17f3-4c13-a9f8-23845bb210aa"

NAMES = [
    {"id": ISBN, "kind": "identifier type", "name": "ISBN"},
    {"id": ISSN, "kind": "identifier type", "name": "ISSN"},
    {"id": PERSONAL_NAME, "kind": "contributor name type", "name": "Personal name"},
    {"id": CORPORATE_NAME, "kind": "contributor name type", "name": "Corporate name"},
]
