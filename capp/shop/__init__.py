"""A shop's tools, machines, fixtures, materials and stock."""
