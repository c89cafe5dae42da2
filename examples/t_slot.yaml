# Widen the T-slot until it swallows the hole, then narrow it and the hole returns:
#   capp edit t_slot.yaml --set slot_width=44
#   capp edit t_slot.yaml --set slot_width=14
part: t_slot
material: steel
parameters:
  slot_width: {value: 14, min: 6, max: 50}
features:
  - {id: table, type: block, size: [100, 60, 40]}
  - {id: slot, type: t_slot, face: table.top, along: y, width: slot_width, head_width: slot_width + 10, head_height: 9, depth: 23}
  - {id: pin, type: blind_hole, face: table.top, at: [18, 0], diameter: 6, depth: 10}
