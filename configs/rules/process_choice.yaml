# Which processes a machinist would use, beyond what each can reach; see docs/rules.md.
# Editable defaults, model-estimated from common shop practice.
version: 1
process_choice:
  - id: drill-what-a-drill-fits
    process: [drill, peck_drill]
    when: (final or next in ['tap', 'thread_mill', 'thread_turn']) and tool.owned and tool.diameter <= 20
    then: prefer
    reason: a hole of drill size is drilled
  - id: mill-counterbores
    process: [drill, peck_drill]
    when: machine == 'mill' and pilot_diameter > 0 and bottom == 'flat' and depth <= 3 * diameter
    then: avoid
    weight: 2
    reason: one end mill makes shallow counterbores of all sizes
  - id: no-drill-in-cored-hole
    process: [drill, peck_drill]
    when: not solid
    then: forbid
    reason: a drill would follow the cored hole off its position
  - id: peck-deep-holes
    process: drill
    when: depth > (5 if tool.material == 'carbide' else 3.5) * tool.diameter
    then: forbid
    reason: a deep hole is pecked to clear its chips
  - id: no-peck-in-shallow-holes
    process: peck_drill
    when: depth <= (5 if tool.material == 'carbide' else 3.5) * tool.diameter
    then: forbid
    reason: a shallow hole clears its chips without pecking
  - id: spot-wandering-drills
    process: [drill, peck_drill]
    when: >-
      pilot_diameter == 0 and tool.tip_angle < 180 and (tool.material == 'hss' or tool.slenderness > 12)
      and depth <= deep_hole * tool.diameter
    then: precede
    by: spot_drill
    reason: a high-speed steel or slender drill wanders without a spot
  - id: pilot-deep-holes
    process: [drill, peck_drill]
    when: depth > deep_hole * tool.diameter
    then: precede
    by: pilot_drill
    reason: a short drill starts the hole that guides the long one
  - id: flat-for-an-uneven-start
    process: [drill, peck_drill]
    when: entry_drop > 0 and tool.tip_angle < 180
    then: precede
    by: start_flat
    reason: a drill's point slides off a slope or an edge, so a flat is milled for it
  - id: no-reamer-on-a-flat-floor
    process: ream
    when: bottom == 'flat'
    then: avoid
    weight: 2
    reason: a reamer stops short of a flat floor, and its lead leaves the end under size
  - id: no-needless-precision
    process: [ream, bore]
    when: grade > 10 and ra >= 3.2 and position_tolerance >= 0.1 and solid
    then: avoid
    weight: 2
    reason: no tolerance calls for a precision tool
  - id: ream-small-fits
    process: ream
    when: final and grade <= 10 and diameter <= 20 and tool.owned
    then: prefer
    reason: a reamer holds its size without trial cuts
  - id: no-milled-cone
    process: helical_mill
    when: bottom == 'cone' and solid
    then: forbid
    reason: an end mill cannot form a conical bottom
  - id: no-milled-fit
    process: helical_mill
    when: final and grade <= 8
    then: avoid
    reason: a milled hole is less round than a reamed or bored one
  - id: drill-before-reaming
    process: [helical_mill, bore, finish_bore_turn]
    when: next == 'ream' and position_tolerance >= 0.15 and solid and diameter <= 20
    then: forbid
    reason: a drill makes the hole for a small reamer, unless its position is tight
  - id: tap-small-threads
    process: tap
    when: diameter <= 16 and tool.owned
    then: prefer
    reason: a tap is the quickest way to a small thread
  - id: mill-modelled-tapers
    process: thread_mill
    when: modelled_taper
    then: prefer
    weight: 2
    reason: a thread mill follows the taper that the model shows, with no taper reamer
  - id: use-what-the-shop-has
    when: not tool.owned
    then: avoid
    reason: the tool must be bought or made to order
  - id: abrasives-for-precision-only
    process: [grind, hone]
    when: grade > 7 and ra > 0.8 and position_tolerance > 0.02 and not hard
    then: forbid
    reason: it is not needed, as a cutter holds this tolerance
  - id: no-grinding-in-gummy-materials
    process: grind
    when: material.group == 'N' or not material.conductive
    then: avoid
    reason: soft metals and plastics clog a wheel
  - id: edm-needs-a-conductor
    process: [wire_edm, sinker_edm]
    when: not material.conductive
    then: forbid
    reason: the material does not conduct
  - id: edm-on-demand-only
    process: [wire_edm, sinker_edm]
    when: not sharp_corners and not hard
    then: forbid
    reason: spark erosion is kept for sharp corners and hardened material
  - id: edm-last
    process: [wire_edm, sinker_edm]
    then: avoid
    reason: spark erosion is a last resort
  - id: wire-goes-through
    process: wire_edm
    when: bottom != 'through' or (kind == 'milled' and not sharp_corners)
    then: forbid
    reason: a wire cuts only through holes and through profiles
  - id: no-sharp-corner-from-a-round-tool
    process: [rough_mill, finish_mill, grind]
    when: final and sharp_corners
    then: forbid
    reason: a round tool leaves its radius in the corner
