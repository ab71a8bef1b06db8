"""The reasons for closing an order that every FOLIO library starts with."""

_REASONS = {
    "fa4ab110-bf7c-4c1c-9014-fa3f95e1d07c": "Cancelled",
    "cae85c3d-a839-420a-868d-283cedb1fd2f": "Ceased",
    "27d10e3b-66cc-490b-bee6-7c1b2b07394c": "Complete",
    "7c11e86e-4776-4f4f-9aa4-13e83b4ef44d": "Duplication",
    "89389f7b-54e9-4b95-b5d0-f89c29b71147": "Error",
    "22bddeeb-6cbe-45bd-b73d-7343e28c0626": "Lack of funds",
    "8f11f23a-e101-4861-8df2-152da9ce4889": "Lack of use",
    "a47051ec-7a4f-499f-9541-a5fc5deb2f41": "Licensing terms (unacceptable)",
    "29936d21-93e4-4ab3-9ac4-2d11fa40e942": "Low quality",
    "ebe73dd1-fa30-4c36-aad9-6c95ea5207ae": "Merged with another title",
    "65a75ad7-fbbe-4139-9c69-79fbba805ce9": "Split into other titles",
    "8ab21f8d-1343-4228-ac5c-2979ba99412b": "Title is out of print",
    "af55e63f-10f9-4919-add9-6feaf7097a6c": "Title received as a gift",
    "dcbb7f40-f2ae-4ad3-a367-27bff67ff6e6": "Title won't be published",
    "d17f9d15-4520-49ad-9ffa-123e7739ae53": "Title won't be published this year",
    "b72e8ea6-67b3-4238-9257-5d8e29b95694": "Transferred to another publisher",
    "71a233f8-edac-4e8e-9600-d55222d64273": "Unpreferred format",
    "71a83ae9-6af0-479e-b579-4904b24a3300": "Unresponsive vendor",
}

REASONS = [{"id": fixed_id, "reason": name, "source": "System"} for fixed_id, name in _REASONS.items()]
