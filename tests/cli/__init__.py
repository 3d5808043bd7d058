"""Tests of translator/cli/, and of what packaging/ says about it."""
