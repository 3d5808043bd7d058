"""Tests of io/. This folder cannot have that name, which is one of Python's own modules."""
