"""The growth or arrest of a crack from the contact."""
