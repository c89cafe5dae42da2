"""Planning many parts, each in its own worker."""
