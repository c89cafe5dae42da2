version: 1
types:
  t_slot:
    about: A through slot with a wider head, for a T-nut.
    parameters:
      along: {kind: word, optional: true, about: "x, y or z"}
      width: {about: of the neck}
      head_width: {}
      head_height: {}
      depth: {about: to the floor}
    constraints:
      - {equation: head_width > width}
      - {equation: depth > head_height}
    features:
      - id: slot
        type: through_slot
        form: t_slot
        along: along
        width: width
        section:
          - [-width / 2, 0]
          - {to: [-width / 2, head_height - depth], name: neck}
          - {to: [-head_width / 2, head_height - depth], name: lip}
          - {to: [-head_width / 2, -depth], name: head}
          - {to: [head_width / 2, -depth], name: bottom}
          - {to: [head_width / 2, head_height - depth], name: head}
          - {to: [width / 2, head_height - depth], name: lip}
          - {to: [width / 2, 0], name: neck}
          - {to: [-width / 2, 0], name: top}

  keyway:
    about: A seat with round ends for a parallel key. On a shaft it runs along the axis.
    parameters:
      width: {}
      length: {min: width + 0.1}
      depth: {}
    features:
      - {id: seat, type: pocket, size: [length, width], corner_radius: width / 2, depth: depth}

  # The proportions are model-estimated defaults for a static seal; take the seal maker's figures where they matter.
  o_ring_groove:
    about: A groove for an O-ring, round a shaft or in a bore, or in a flat face if it has a diameter.
    parameters:
      cord: {min: 0.5, max: 12, about: the thickness of the ring}
      diameter: {kind: radius, default: 0, about: "on a flat face, halfway between the walls"}
      width: {default: 1.35 * cord}
      depth: {default: 0.77 * cord, max: cord}
    features:
      - {id: groove, when: diameter == 0, type: turned_groove, width: width, depth: depth}
      - {id: groove, when: diameter > 0, type: face_groove, diameter: diameter, width: width, depth: depth}
