"""Assemblies: their parts, the connections between them, and the order of putting them together.

`links` finds every two parts that touch, and `connections` names them. `demands` writes what the connections need into
a job file for each part, so the planner knows nothing of assemblies. `teardown` takes the product apart, and `ordering`
(CP-SAT) cuts the work into phases with one tool and one side up. A path is tested on meshes shrunk by 0.015 mm.
"""
