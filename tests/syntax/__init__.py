"""Tests of translator/syntax/. Its rules are in tests/cases/syntax/."""
