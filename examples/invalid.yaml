# An invalid model, which cannot be planned. Mend a copy with `capp check invalid.yaml --fix -o mended.yaml`.
part: invalid
parameters:
  well_depth: {value: 14, max: 12}
features:
  - {id: base, type: block, size: [100, 60, 30]}
  - {id: sunk, type: pocket, face: base.top, at: [-30, 0, -5], size: [20, 20], depth: well_depth, corner_radius: 3}
  - {id: stray, type: through_hole, face: base.top, at: [80, 0], diameter: 6}
  - {id: saw_cut, type: through_slot, face: base.top, at: [20, 0], along: y, width: 6, depth: 30}
  - {id: orphan, type: blind_hole, face: bse.top, at: [0, 20], diameter: 5, depth: 8}
