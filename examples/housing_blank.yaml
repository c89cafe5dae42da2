# The casting for housing.yaml: 3 mm on the foot, 2.5 mm on the hub's face, and a cored bore with 2.5 mm a side.
part: housing_blank
material: cast_iron
features:
  - {id: flange, type: block, at: [0, 0, -3], size: [110, 110, 19], corner_radius: 16}
  - {id: hub, type: cylinder, face: flange.top, diameter: 72, length: 32.5}
  - {id: root, type: fillet, face: hub.side, edges: [flange.top], radius: 4}
  - {id: core, type: through_hole, face: hub.top, diameter: 39}
  - {id: core_step, type: blind_hole, face: hub.top, diameter: 47, depth: 20}
