from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from folio_storage.records.timestamps import ZULU
from orders import models

pieces = register(
    Resource(
        model=models.Piece, path="/orders-storage/pieces", noun="piece", key="pieces", has_metadata=False, zone=ZULU
    )
)

eresources = register(
    Resource(
        model=models.Eresource,
        path="/orders-storage/eresources",
        noun="eresource",
        key="eresources",
        count_key="total_records",
        snake_case=True,
        has_metadata=False,
        zone=ZULU,
    )
)
