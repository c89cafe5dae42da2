# The types that capp builds itself, and from which all others are made. See docs/part-file.md.
version: 1
types:
  block:
    about: A box of material, centred on its place and standing on it.
    class: boss
    parameters:
      size: {kind: triple, about: "along x, y and z"}
      corner_radius: &corner {kind: radius, optional: true, about: of the upright edges}
  cylinder:
    about: Round material, such as a bar or a spigot.
    class: boss
    parameters:
      diameter: {}
      length: {}
  boss:
    about: Material of any profile, on a face or as the first feature.
    class: boss
    parameters:
      <<: &profile
        diameter: {optional: true, about: for a round profile}
        size: {kind: pair, optional: true, about: for a rectangular profile}
        corner_radius: *corner
        profile: {kind: profile, optional: true, about: for a free profile of lines and arcs}
        islands: {kind: profiles, optional: true, about: left out of the profile}
      height: {}
  revolved:
    about: Material with a free section, turned about the normal of its place.
    class: boss
    parameters: &section
      profile: {kind: profile, about: "points are [radius, height]"}
  pocket:
    about: A cut with a floor, of any profile.
    class: pocket
    parameters:
      <<: *profile
      depth: {}
      floor_radius: &floor {kind: radius, optional: true, about: between the floor and the walls}
  blind_hole:
    about: A round pocket.
    class: pocket
    parameters:
      diameter: {}
      depth: {about: of the full diameter}
      tip_angle: {kind: radius, optional: true, about: "of the drill's point, in degrees; without it the bottom is flat"}
  through_hole:
    about: A cut of any profile through all the material above it in the file.
    class: hole
    parameters: *profile
  through_slot:
    about: A slot from one side of the material to the other.
    class: through_slot
    parameters:
      along: {kind: word, optional: true, about: "x, y or z; by default the face's first axis"}
      width: {optional: true}
      depth: {optional: true}
      floor_radius: *floor
      section: {kind: profile, optional: true, about: "in place of width and depth; points are [across, height]"}
  blind_slot:
    about: A slot that runs in from one edge.
    class: blind_slot
    parameters:
      edge: &edge {kind: word, about: "left, right, front, back, top or bottom"}
      width: {}
      length: {about: from the edge}
      depth: {}
      corner_radius: *corner
      floor_radius: *floor
  step:
    about: A cut along one whole edge.
    class: step
    parameters:
      edge: *edge
      width: {about: from the edge}
      depth: {}
      floor_radius: *floor
  notch:
    about: A cut at a corner.
    class: notch
    parameters:
      corner: {kind: word, about: "two edges, such as [right, back]"}
      size: {kind: pair, about: from the corner}
      depth: {}
      corner_radius: *corner
      floor_radius: *floor
  surface:
    about: A cut over a whole face.
    class: surface
    parameters:
      depth: {}
  chamfer:
    about: A bevel on the edges of a face.
    class: chamfer
    parameters:
      size: {about: the leg on the face}
      depth: {default: size, about: the other leg}
      edges: &edges {kind: faces, optional: true, about: only the edges with these faces}
  fillet:
    about: A radius on the edges of a face, convex or concave.
    class: fillet
    parameters:
      radius: {}
      edges: *edges
  thread:
    about: A thread on a round face, inside or outside. It is not drawn.
    parameters:
      size: {kind: thread}
      length: {optional: true, about: by default the whole face}
  turned_step:
    about: A smaller diameter, from an end face.
    class: turned
    parameters:
      diameter: {}
      length: {}
  turned_groove:
    about: A groove round a shaft or inside a bore.
    class: groove
    parameters:
      width: {}
      depth: {optional: true}
      diameter: {optional: true, about: "at the root, in place of the depth"}
  face_groove:
    about: A ring cut into a flat face.
    class: groove
    parameters:
      diameter: {about: halfway between its walls}
      width: {}
      depth: {}
  revolved_cut:
    about: A cut with a free section, turned about the normal of its place.
    parameters: *section
  clamping_area:
    about: Where a jaw or a clamp will press. Edits that cut it away are reported.
    parameters: &area
      <<: *profile
      length: {optional: true, about: of a band on a round face}
  locating_area:
    about: Where the part will rest or be stopped. Edits that cut it away are reported.
    parameters: *area
  group:
    about: Its `features`, placed, turned and mirrored together.
