"""STEP solids with true surfaces, rebuilt from labelled meshes.

The planner works on meshes in which every triangle knows its source. This package rebuilds the boundary from those
labels and writes the STEP records itself, so no CAD boolean meets nearly coincident faces.

- Label (`labels`, `sweeps`, `outline`). A triangle of the part takes its face's surface. One of a sweep takes the line
  or arc fitted to the sweep's profile.
- Merge (`merging`). Surfaces that agree within the tolerance become one. The part's surface wins.
- Draft (`patches`, `fairing`, `relief`). What a ball or chamfer mill leaves is known only as a mesh. It is cut into a
  few patches, and each gets a B-spline of heights over a plane.
- Close up (`wireframe`). Borders closer than the tolerance are drawn together, and the strips and films between them
  cancel.
- Fit (`corners`, `edges`). Corners move to where their surfaces meet. Edges become lines, circles or splines.
- Assemble (`faces`, `shells`). Edges form loops, faces and shells.
- Close (`gaps`, `closing`, `easing`, `cusps`). Where faces miss each other by over 0.001 mm, or the sides of a cusp
  cross, the fitted surfaces give way. Each draft is then fitted again, through its edges.
- Prove (`readback`, `rebuild`). Open CASCADE reads the records back. They must be valid and have the mesh's volume.

Each connected piece is built alone. One that fails is tried in other ways (`attempts`), and at last
written by `facets`, with coplanar triangles merged. One whose gaps stay open declares them, and is not exact. Of pieces
that are shifted copies of each other, such as like holes, the first is built and proved, and its records are shifted
(`copies`). The part itself is not rebuilt: the kernel writes it (`original`).

A piece's volume agrees with its mesh's within 0.5% plus 0.008 mm times its area. Closed faces have no seam edge, and
edges have no curves in the surface's parameters, as STEP asks for neither. A face that runs right round a cylinder has
two bounds, and neither is the outer one. A torus that meets its axis is a `DEGENERATE_TOROIDAL_SURFACE`. If the centre
of its arc lies beyond the axis it is a `SURFACE_OF_REVOLUTION`, since Open CASCADE misreads the standard's own record.

`workers` has a `foreman` build the solids on up to four cores. In `capp plan` the foreman is the process that read the
CAD file, and it begins each solid as soon as the simulation has cut it. A crash of the kernel there costs only one
solid its true surfaces. On Windows and macOS, `write_plan` in your own script works on one core, as a new process
would run the script again.

`store` keeps each solid's records in the cache, keyed by its mesh and its surfaces. A second plan builds only the
solids that changed, and loads the kernel only if there are any. The files are the same on any number of cores, with or
without the cache.
"""
