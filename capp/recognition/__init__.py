"""Features and tolerances from CAD geometry."""
