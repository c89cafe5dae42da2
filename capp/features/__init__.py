"""The feature vocabulary, shared by recognised and designed parts."""
