"""A resource's list, with its columns, filters, order and exports."""
