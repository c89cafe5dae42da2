"""A part file's model: its features' cells, its solid and the state of each feature.

A part file's volumes are split into cells that do not overlap. Each cell keeps its owners in the order of the file, and
the last decides whether it is material. Clamping and locating areas are split the same way. Every derived value keeps
the values that justify it, from parameters through places, volumes and cells to classes and walls. An edit works out
again only what has lost its justification.
"""
