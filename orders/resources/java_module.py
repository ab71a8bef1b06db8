"""What the rest of FOLIO knows of the module that this one replaces, beyond its calls."""

from folio_storage.gateway import JavaModule, stand_in_for

stand_in_for(
    JavaModule(
        product="mod-orders-storage",
        name="Orders CRUD module",
        all_permissions="orders-storage.module.all",
        idle_permissions={"orders-storage.export-history.get": "Unused: see orders-storage.export-history.item.get"},
        used_for_messages={
            "instance-storage": "11.0",
            "user-tenants": "1.0",
            "holdings-storage": "8.0",
            "holdings-storage-batch-sync": "2.0",
        },
    )
)
