"""Programs whose comments say what djinnc must make of them."""
