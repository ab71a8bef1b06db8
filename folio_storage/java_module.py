"""What the rest of FOLIO calls the module that this one replaces."""

PRODUCT = "mod-orders-storage"
NAME = "Orders CRUD module"  # Several modules have custom fields, and clients pick the orders' one by this name.
