"""What a trace shows: how much work it was, and whether it was safe."""
