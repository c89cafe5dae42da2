"""Workholding, the setup optimiser and sequencing."""
