"""Tests of translator/backend/."""
