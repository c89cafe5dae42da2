# A sensor mount with a face at 30°: 3+2 work.
part: angled_block
material: aluminium
features:
  - id: body  # its side view, extruded across the width
    type: boss
    tilt: 90
    at: [0, 25]
    height: 50
    profile:
      - [-40, 0]
      - {to: [40, 0], name: foot}
      - {to: [40, 45 - 45 * tan(30)], name: nose}
      - {to: [-5, 45], name: slope}
      - {to: [-40, 45], name: roof}
      - {to: [-40, 0], name: heel}
  - {id: seat, type: pocket, face: body.slope, size: [26, 26], depth: 5, corner_radius: 4}
  - {id: sensor, type: blind_hole, face: seat.bottom, diameter: 12 H8, depth: 14}
  - id: screws
    type: linear_pattern
    face: body.slope
    count: 2
    pitch: 38
    angle: 90
    feature: {type: tapped_hole, thread: M4, depth: 8}
  - id: feet
    type: linear_pattern
    face: body.roof
    at: [-6, 0]
    count: 2
    pitch: 32
    angle: 90
    feature: {type: counterbore, diameter: 6.6, bore_diameter: 11, bore_depth: 20}
  - {id: cable, type: blind_hole, face: body.heel, diameter: 6, depth: 30, tip_angle: 140}
