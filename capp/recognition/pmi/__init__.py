"""Semantic tolerances of STEP AP242, bound to the faces of a part."""
