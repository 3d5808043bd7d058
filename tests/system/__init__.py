"""Tests of translator/system/, and of the limits that translator/host/ gives it."""
