"""The HTTP edge: one viewset for every resource, FOLIO's errors, paging and sign-in."""
