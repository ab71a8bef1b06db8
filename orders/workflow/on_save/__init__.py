"""What happens when a person saves each kind of record. These workflows call on the other folders."""
