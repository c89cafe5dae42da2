# The design view has a block with a boss; the manufacturing view has a larger blank with a step.
#   capp edit boss_block.yaml --view manufacturing --set around_boss.depth+=2     # 2 mm deeper: accepted
#   capp edit boss_block.yaml --view manufacturing --set around_boss.depth+=10    # the plate gets too thin: refused
part: boss_block
material: aluminium
parameters:
  plate: {value: 20, min: 12}
  boss_height: 10
features:
  - {id: base, type: block, size: [80, 60, plate]}
  - {id: boss, type: boss, face: base.top, size: [40, 30], corner_radius: 3, height: boss_height}
  - {id: bore, type: through_hole, face: boss.top, diameter: 10}
constraints:
  - {range: around_boss.depth, max: 25, view: manufacturing, hint: the longest flutes in the shop are 25 mm}
