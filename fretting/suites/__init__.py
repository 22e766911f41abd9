"""The suites of `fretting validate`: comparisons with theory and with published tests."""
