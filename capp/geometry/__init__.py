"""Shapes, meshes and rays. The only package that imports the geometry kernels."""
