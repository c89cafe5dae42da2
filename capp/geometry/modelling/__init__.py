"""Solids built from line-and-arc outlines: one description, as a mesh for checking and exact for export."""
