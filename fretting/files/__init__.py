"""Readers of the files that users give: text, TOML, tables and quantities with units."""
