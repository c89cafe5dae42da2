# A bearing bracket: a plate with a bearing seat, lightening pockets, screw holes and two dowels.
part: bracket
material: aluminium
parameters:
  thickness: {value: 20, min: 14, max: 30}
  pocket_depth: 12
features:
  - {id: base, type: block, size: [140, 80, thickness], corner_radius: 8}
  - {id: bore, type: through_hole, face: base.top, diameter: 24}
  - {id: seat, type: blind_hole, face: base.top, diameter: 32 H7, depth: 10, ra: 1.6}
  - id: pockets
    type: mirror_pattern
    face: base.top
    feature: {type: pocket, at: [42, 0], size: [26, 40], depth: pocket_depth, corner_radius: 6}
  - id: screws  # for M6 cap screws
    type: grid_pattern
    face: base.top
    columns: 2
    rows: 2
    column_pitch: 120
    row_pitch: 60
    feature: {type: counterbore, diameter: 6.6, bore_diameter: 11, bore_depth: 6.5}
  - id: cover  # for the bearing's cover
    type: circular_pattern
    face: base.top
    count: 4
    diameter: 46
    angle: 45
    feature: {type: tapped_hole, thread: M5, depth: 10}
  - {id: dowel, type: through_hole, face: base.top, at: [-40, -30], diameter: 6 H7}
  - {id: second_dowel, type: through_hole, face: base.top, at: [40, 30], diameter: 6 H7}
  - {id: edge, type: chamfer, face: base.top, size: 1}
  - {id: lead_in, type: chamfer, face: seat.top, size: 0.5}
  - {id: jaw, type: clamping_area, face: base.front, at: [0, -5], size: [100, 8]}
datums: {A: base.top}
tolerances:
  - {kind: perpendicularity, faces: seat.side, value: 0.05, datums: [A]}
constraints:
  - {equation: pocket_depth <= thickness - 3, hint: keep a floor of 3 mm}
