"""CAD files and kernel shapes, turned into parts."""
