"""Figures drawn from computed results. Nothing here solves."""
