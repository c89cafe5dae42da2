"""Every geometric tolerance of the planner, in millimetres or radians."""

# The part's mesh stays this close to its true edges, and within three times this of a doubly curved face.
MESH_SAG = 0.005
MESH_ANGLE = 0.35

# A sweep reaches this far into the part's mesh, so that no sliver is left between two meshes of one surface.
# Only material outside the part is ever removed, so this is not a gouge.
OVERCUT = 0.012

# Lengths and directions that differ by less are the same.
SAME_LENGTH = 1e-3
SAME_ANGLE = 1e-3

# A piece of material with a mean thickness below this is a by-product of meshing.
SLIVER = 0.008

# A tool fits where it would enter the obstacle by no more than this. It covers the error of two meshes
# and a drill that is the nearest stock size.
FIT = 0.04
