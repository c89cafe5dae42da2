"""Computer-aided process planning."""
