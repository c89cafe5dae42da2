"""Comparing designs and suggesting cheaper ones."""
