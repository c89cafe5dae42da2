"""What must be removed from which blank, from where, and in which order."""
