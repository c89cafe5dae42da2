"""CAD files and kernel shapes, turned into parts.

A CAD part is meshed once. Edges stay within 0.005 mm of their curves, and doubly curved faces within 0.015 mm of their
surfaces. A curved face with four sides is meshed as a grid where that takes fewer triangles.
"""
