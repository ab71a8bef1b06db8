"""CQL, FOLIO's query language, as a pipeline that knows nothing of HTTP.

text -> tree (parser) -> clauses on a resource's fields (fields) -> ORM expressions (clauses, sort_keys) -> search
"""
