"""Redesigns that make a part cheaper: found in its plan, made for real, and planned again."""
