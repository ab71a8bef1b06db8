"""Who is calling, as told by FOLIO's gateway. The gateway has checked permissions, and mod-orders checks units."""

import base64
import json
from dataclasses import replace
from typing import Any
from uuid import UUID

from folio_storage.records.actor import SYSTEM, Actor
from folio_storage.records.schema import types


def gateway_actor(user_id: str, token: str) -> Actor:
    claims = _claims(token)
    user_id = user_id or str(claims.get("user_id"))
    if not types.is_uuid(user_id):
        return replace(SYSTEM, via="the API")
    name = claims.get("preferred_username") or claims.get("sub")
    is_their_name = claims.get("user_id") == user_id and isinstance(name, str) and not types.is_unstorable(name)
    return Actor(UUID(user_id), name if is_their_name else None, unrestricted=True, via="the API")


def _claims(token: str) -> dict[str, Any]:
    try:
        claims = json.loads(base64.urlsafe_b64decode(token.split(".")[1] + "=="))
    except (IndexError, ValueError, RecursionError):
        return {}
    return claims if isinstance(claims, dict) else {}
