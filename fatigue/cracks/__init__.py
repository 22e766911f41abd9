"""Growth and arrest of an edge crack, from the stress in the body without it."""
