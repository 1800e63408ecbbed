"""Models of a panel, from its current-voltage curve or its data sheet."""
