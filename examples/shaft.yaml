# A gearbox shaft: two bearing journals, a keyway for the gear, a circlip groove and a threaded end.
part: shaft
material: steel
parameters:
  journal: 25 k6
features:
  - {id: bar, type: cylinder, diameter: 32, length: 120}
  - {id: front, type: turned_step, face: bar.top, diameter: journal, length: 42, ra: 0.8}
  - {id: stud, type: turned_step, face: bar.top, diameter: 16, length: 20}
  - {id: rear, type: turned_step, face: bar.bottom, diameter: journal, length: 24, ra: 0.8}
  - {id: relief, type: turned_groove, face: stud.side, at: [-8.5, 0], width: 3, diameter: 13.6}
  - {id: nut, type: thread, face: stud.side, size: M16x1.5, length: 17}
  - {id: circlip, type: turned_groove, face: rear.side, at: [7, 0], width: 1.3, diameter: 23.9}
  - {id: key, type: keyway, face: bar.side, at: [-9, 0], width: 10 N9, length: 36, depth: 5}
  - {id: lead, type: chamfer, face: stud.side, edges: [stud.top], size: 1.5}
  - {id: rear_lead, type: chamfer, face: rear.side, edges: [rear.top], size: 1}
  - {id: puller, type: tapped_hole, face: bar.bottom, thread: M8, depth: 16}
datums: {A: rear.side}
tolerances:
  - {kind: runout, faces: front.side, value: 0.05, datums: [A]}
