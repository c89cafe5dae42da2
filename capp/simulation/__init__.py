"""Cutting the workpiece operation by operation, and verifying the result."""
