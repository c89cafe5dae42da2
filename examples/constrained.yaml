# Sizes and places that are left out, and that equations and distances determine.
part: constrained
material: aluminium
parameters:
  width: 60
  length: null
features:
  - {id: base, type: block, size: [length, width, 20]}
  - {id: well, type: pocket, face: base.top, at: [20, 0], size: [30, 30], corner_radius: 5}
  - {id: pivot, type: through_hole, face: base.top, diameter: 8 H7}
  - {id: recess, type: blind_hole, face: base.bottom, diameter: 16, depth: 4}
  - {id: jaw, type: clamping_area, face: base.front, at: [0, -6], size: [70, 6]}
constraints:
  - {equation: length = 1.5 * width}
  - {distance: [well.bottom, base.bottom], value: 5}
  - {distance: [pivot.side, base.left], value: 15}
  - {distance: [pivot.side, base.front], value: 20}
  - {coaxial: [recess.side, pivot.side]}
  - {boundary: well.bottom, share: wholly}
  - {clear: [recess, jaw], by: 3}
