"""What tests/test_backend.py needs: Dafny programs, and ways to run them on both backends."""
