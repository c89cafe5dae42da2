"""Tolerant reading and safe writing."""
