"""Tests of translator/install/, and of the scripts that set djinnc up."""
