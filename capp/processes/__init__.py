"""Process sequences, tool choice, cutting data, time and cost."""
