"""Tests of translator/refute/. What it finds is in tests/cases/counterexamples/."""
