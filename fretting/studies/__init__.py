"""Studies that run a case many times."""
