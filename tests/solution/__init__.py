"""Tests of translator/solution/."""
