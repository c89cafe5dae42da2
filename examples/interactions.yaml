# A valid model with one of each warning. See them with `capp check interactions.yaml`.
part: interactions
material: aluminium
features:
  - {id: base, type: block, size: [160, 80, 30]}
  # Over one edge, a pocket is a blind slot; over a corner, a notch.
  - {id: over_edge, type: pocket, face: base.top, at: [-45, 35], size: [20, 30], depth: 8, corner_radius: 4}
  - {id: over_corner, type: pocket, face: base.top, at: [-75, -35], size: [30, 30], depth: 8, corner_radius: 4}
  # The slot cuts the pin's hole in two.
  - {id: slot, type: through_slot, face: base.top, at: [55, 0], along: y, width: 14, depth: 18}
  - {id: pin, type: blind_hole, face: base.right, at: [0, 6], diameter: 6, depth: 42}
  # It also swallows this hole.
  - {id: swallowed, type: blind_hole, face: base.top, at: [55, 25], diameter: 5, depth: 6}
  # A slot from below takes this hole's bottom.
  - {id: opened, type: blind_hole, face: base.top, at: [22, 0], diameter: 8, depth: 24}
  - {id: channel, type: through_slot, face: base.bottom, at: [22, 0], along: y, width: 12, depth: 8}
  # These two are one pocket.
  - {id: left_half, type: pocket, face: base.top, at: [-30, -15], size: [30, 20], depth: 6, corner_radius: 4}
  - {id: right_half, type: pocket, face: base.top, at: [-10, -15], size: [30, 20], depth: 6, corner_radius: 4}
  # This one leaves a wall of 0.5 mm.
  - {id: close, type: blind_hole, face: base.top, at: [0, 35.5], diameter: 8, depth: 10}
