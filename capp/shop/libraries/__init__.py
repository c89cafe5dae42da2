"""Importers for the tool libraries that shops keep."""
