"""Frozen samples of what each release promised."""
