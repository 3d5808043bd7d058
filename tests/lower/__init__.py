"""Tests of translator/lower/. Its rules are in tests/cases/."""
