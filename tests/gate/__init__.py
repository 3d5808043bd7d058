"""Tests of translator/gate/."""
