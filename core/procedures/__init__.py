"""The procedure cycle: recurring procedures, packed into lists that are likely to end on time."""
