"""Tests of translator/verdict/."""
