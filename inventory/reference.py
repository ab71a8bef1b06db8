"""The relationship types that every FOLIO library starts with."""

_TYPES = {
    "758f13db-ffb4-440e-bb10-8a364aa6cb4a": "bound-with",
    "30773a27-b485-4dab-aeb6-b8c04fa3cb17": "monographic series",
    "a17daf0a-f057-43b3-9997-13d0724cdf51": "multipart monograph",
}

RELATIONSHIP_TYPES = [{"id": fixed_id, "name": name} for fixed_id, name in _TYPES.items()]
