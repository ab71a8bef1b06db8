"""Reads and moves holdings records in FOLIO's inventory."""

from collections.abc import Sequence
from urllib.parse import urlencode

from folio_storage.api.okapi import Gateway, GatewayError
from folio_storage.records.schema.documents import Document

IDS_IN_A_QUERY = 15  # More would make the address too long for some gateways.


def holdings_read(ids: Sequence[str], gateway: Gateway) -> list[Document]:
    holdings: list[Document] = []
    for start in range(0, len(ids), IDS_IN_A_QUERY):
        query = {"query": f"id==({' or '.join(ids[start : start + IDS_IN_A_QUERY])})", "limit": IDS_IN_A_QUERY}
        match gateway.get(f"/holdings-storage/holdings?{urlencode(query)}"):
            case {"holdingsRecords": list(found)} if all(isinstance(holding, dict) for holding in found):
                holdings += found
            case _:
                raise GatewayError("inventory gave no list of holdings", may_pass=False)
    return holdings


def holdings_move(ids: Sequence[str], instance_id: str, gateway: Gateway) -> None:
    elsewhere = [holding for holding in holdings_read(ids, gateway) if holding.get("instanceId") != instance_id]
    if moved := [holding | {"instanceId": instance_id} for holding in elsewhere]:
        gateway.post("/holdings-storage/batch/synchronous?upsert=true", {"holdingsRecords": moved})
