"""From a CAD part to a part file."""
