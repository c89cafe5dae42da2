"""The choice of setups, of a way to do each task, and of the order of the setups, by CP-SAT."""
