version: 1
types:
  counterbore:
    about: A through hole with a recess for a screw's head.
    parameters:
      diameter: {about: of the hole}
      bore_diameter: {}
      bore_depth: {}
    constraints:
      - {equation: bore_diameter > diameter}
    features:
      - {id: hole, type: through_hole, diameter: diameter}
      - {id: bore, type: blind_hole, diameter: bore_diameter, depth: bore_depth, form: counterbore}

  countersink:
    about: A through hole with a cone for a screw's head.
    parameters:
      diameter: {about: of the hole}
      sink_diameter: {about: at the face}
      sink_angle: {kind: number, default: 90, min: 30, max: 150, about: "the full angle, in degrees"}
    constraints:
      - {equation: sink_diameter > diameter}
    features:
      - {id: hole, type: through_hole, diameter: diameter}
      - id: sink
        type: chamfer
        face: hole.top
        size: (sink_diameter - diameter) / 2
        depth: (sink_diameter - diameter) / 2 / tan(sink_angle / 2)
        form: countersink

  tapped_hole:
    about: A hole at the tap drill's size, with a thread.
    parameters:
      thread: {kind: thread}
      depth: {kind: radius, default: 0, about: of the thread; without it the hole goes through}
      run_out: {kind: radius, default: 3 * thread.pitch, about: "drilled beyond the thread, for the tap's lead"}
      tip_angle: {kind: radius, default: 140, about: "of the drill's point, in degrees"}
    features:
      - {id: hole, when: depth == 0, type: through_hole, diameter: thread.tap_drill}
      - {id: tap, when: depth == 0, type: thread, face: hole.side, size: thread}
      - {id: hole, when: depth > 0, type: blind_hole, diameter: thread.tap_drill, depth: depth + run_out, tip_angle: tip_angle}
      - {id: tap, when: depth > 0, type: thread, face: hole.side, size: thread, length: depth}
