"""The library's rules, which hold for whatever a person does. They know no request, form or file."""
