"""Tests of translator/dafny/, which runs Dafny and its solvers."""
