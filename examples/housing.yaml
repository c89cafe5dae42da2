# A flanged bearing housing, machined from the casting in housing_blank.yaml.
# The outsides of the flange and the hub, and the fillet between them, stay as cast.
part: housing
material: cast_iron
features:
  - {id: flange, type: block, size: [110, 110, 16], corner_radius: 16}
  - {id: hub, type: cylinder, face: flange.top, diameter: 72, length: 30}
  - {id: root, type: fillet, face: hub.side, edges: [flange.top], radius: 4}
  - {id: bore, type: through_hole, face: hub.top, diameter: 44}
  - {id: seat, type: blind_hole, face: hub.top, diameter: 52 H7, depth: 20, ra: 1.6}
  - {id: lead_in, type: chamfer, face: seat.top, size: 1}
  - id: bolts
    type: grid_pattern
    face: flange.top
    columns: 2
    rows: 2
    column_pitch: 82
    feature: {type: counterbore, diameter: 11, bore_diameter: 20, bore_depth: 1.5}
  - id: cover
    type: circular_pattern
    face: hub.top
    count: 3
    diameter: 63
    feature: {type: tapped_hole, thread: M5, depth: 10}
datums: {A: hub.top}
tolerances:
  - {kind: flatness, faces: flange.bottom, value: 0.05}
  - {kind: perpendicularity, faces: seat.side, value: 0.05, datums: [A]}
