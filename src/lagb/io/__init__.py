"""Configuration, cached results and artifact files."""
