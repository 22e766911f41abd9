"""What `--out` writes, and how a saved result is read back."""
