"""Tests of translator/harness/."""
