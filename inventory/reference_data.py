"""The relationship types and material types that every FOLIO library starts with."""

_TYPES = {
    "758f13db-ffb4-440e-bb10-8a364aa6cb4a": "bound-with",
    "30773a27-b485-4dab-aeb6-b8c04fa3cb17": "monographic series",
    "a17daf0a-f057-43b3-9997-13d0724cdf51": "multipart monograph",
}

RELATIONSHIP_TYPES = [{"id": fixed_id, "name": name} for fixed_id, name in _TYPES.items()]

BOOK = "1a54b431-2e4f-452d-9cae-9cee66c9a892"

_MATERIALS = {
    BOOK: "book",
    "5ee11d91-f7e8-481d-b079-65d708582ccc": "dvd",
    "615b8413-82d5-4203-aa6e-e37984cb5ac3": "electronic resource",
    "fd6c6515-d470-4561-9c32-3e3290d4ca98": "microform",
    "dd0bf600-dbd9-44ab-9ff2-e2a61a6539f1": "sound recording",
    "d9acad2f-2aac-4b48-9097-e6ab85906b25": "text",
    "71fbd940-1027-40a6-8a48-49b44d795e46": "unspecified",
    "30b3e36a-d3b2-415e-98c2-47fbdf878862": "video recording",
}

MATERIAL_TYPES = [{"id": fixed_id, "name": name, "source": "folio"} for fixed_id, name in _MATERIALS.items()]
