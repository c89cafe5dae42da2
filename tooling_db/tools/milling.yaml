# Milling cutters, as families. A family has `sets` of sizes, and each size comes in each of its `variants`. A variant's
# keys override a set's, which override the family's. A figure may be a number, a sum such as `3.5d + 2`, or a table by
# diameter such as `{4: 4, 6: 6, above: d}`. d is the cutting diameter, and s a size's second figure, as in `M6 = 6 x 1`.
# Editable defaults: sizes are the usual metric and inch series; lengths and prices (US dollars) are model-estimated
# from the usual proportions of catalogue tools, not any maker's data.
version: 1
families:
  - id: FM{size}
    name: face mill ⌀{size}
    type: face_mill
    holder: arbor
    reach: 90
    flute_length: 6
    flutes: {40: 4, 51: 5, 64: 6, above: 7}
    price: 4d + 120
    sets:
      - {sizes: "40, 50, 63, 80"}
      - {system: inch, sizes: "2, 3"}

  - id: EM{size}{suffix}
    name: flat end mill ⌀{size}{note}
    type: end_mill
    holder: shrink
    flutes: {2.9: 2, 11: 3, above: 4}
    sets:
      - {sizes: "0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25", shank: &metric_shank {4: 4, 6: 6, above: d}}
      - {system: inch, sizes: "1/64, 1/32, 3/64, 1/16, 3/32, 1/8, 3/16, 1/4, 5/16, 3/8, 1/2, 5/8, 3/4, 1", shank: &inch_shank {3.2: 3.175, above: d}}
    variants: &mill_lengths
      - {reach: 3.5d, flute_length: 2.5d, price: {0.5: 38, 6: 22, above: 9d - 32}}
      - {suffix: -L, note: ", long", reach: 6d, flute_length: 3d, price: {0.5: 48, 6: 32, above: 12d - 40}}
      - {suffix: -XL, note: ", extra long", reach: 10d, flute_length: 3d, price: {0.5: 60, 6: 45, above: 17d - 57}}
      - {suffix: -N, note: ", long relieved neck", up_to: 6, reach: 11.9d, flute_length: 1.5d, price: {0.5: 75, above: 60}}

  - id: BM{size}{suffix}
    name: ball mill ⌀{size}{note}
    type: ball_mill
    holder: shrink
    corner_radius: 0.5d
    sets:
      - {sizes: "0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16", shank: *metric_shank}
      - {system: inch, sizes: "1/32, 1/16, 3/32, 1/8, 3/16, 1/4, 3/8, 1/2", shank: *inch_shank}
    variants: *mill_lengths

  - id: BN{size}{suffix}
    name: bull-nose mill ⌀{size}{note}
    type: end_mill
    holder: shrink
    corner_radius: s
    flutes: {2.9: 2, above: 4}
    sets:
      - shank: *metric_shank
        sizes: >-
          1R0.1 = 1 x 0.1, 1R0.2 = 1 x 0.2, 2R0.2 = 2 x 0.2, 2R0.5 = 2 x 0.5, 3R0.3 = 3 x 0.3, 3R0.5 = 3 x 0.5,
          4R0.5 = 4 x 0.5, 4R1 = 4 x 1, 6R0.5 = 6 x 0.5, 6R1 = 6 x 1, 6R1.5 = 6 x 1.5, 8R1 = 8 x 1, 8R2 = 8 x 2,
          10R0.5 = 10 x 0.5, 10R1 = 10 x 1, 10R2 = 10 x 2, 10R3 = 10 x 3, 12R1 = 12 x 1, 12R2 = 12 x 2,
          12R2.5 = 12 x 2.5, 12R3 = 12 x 3, 16R2 = 16 x 2, 16R4 = 16 x 4, 20R3 = 20 x 3, 20R5 = 20 x 5
      - system: inch
        sizes: 1/4R.03 = 1/4 x .03, 1/4R.06 = 1/4 x .06, 1/2R.03 = 1/2 x .03, 1/2R.06 = 1/2 x .06, 1/2R.125 = 1/2 x .125
    variants: *mill_lengths

  - id: CH{size}{suffix}
    name: chamfer mill ⌀{size}{note}
    type: chamfer
    holder: shrink
    flutes: {3: 2, above: 4}
    tip_diameter: {3: 0.05, 12: 0.1, above: 0.2}
    price: 5d + 20
    sets:
      - {sizes: "1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 25", shank: {4: 4, above: d}, reach: 4d}
      - {id: "CH{size}{suffix}-L", name: "chamfer mill ⌀{size}{note}, long", sizes: "1, 2, 3, 4, 6, 8, 10, 12, 16", shank: {4: 4, above: d}, reach: 10d, price: 8d + 35}
    variants:
      - {suffix: "-90", note: " 90°", tip_angle: 90, flute_length: 0.5d}
      - {suffix: "-60", note: " 60°", tip_angle: 60, flute_length: 0.866d}
      - {suffix: "-82", note: " 82°", tip_angle: 82, flute_length: 0.575d}
      - {suffix: "-100", note: " 100°", tip_angle: 100, flute_length: 0.42d}
      - {suffix: "-120", note: " 120°", tip_angle: 120, flute_length: 0.289d}

  - id: EN{size}{suffix}
    name: engraver ⌀{size} tip{note}
    type: chamfer
    holder: shrink
    flutes: 1
    tip_diameter: s
    reach: 24
    price: 18
    sets:
      - {sizes: "0.1 = 4 x 0.1, 0.2 = 4 x 0.2"}
    variants:
      - {suffix: "-10", note: " 10°", tip_angle: 10, flute_length: 5d}
      - {suffix: "-20", note: " 20°", tip_angle: 20, flute_length: 2.6d}
      - {suffix: "-30", note: " 30°", tip_angle: 30, flute_length: 1.7d}

  - id: CR{size}
    name: corner rounder R{size}
    type: corner_round
    holder: shrink
    corner_radius: s
    tip_diameter: d - 2s
    flute_length: s
    reach: 3d + 10
    flutes: 4
    price: 5d + 30
    sets:
      - sizes: >-
          0.2 = 1.4 x 0.2, 0.25 = 1.5 x 0.25, 0.3 = 1.6 x 0.3, 0.4 = 1.8 x 0.4, 0.5 = 2 x 0.5, 0.75 = 3 x 0.75,
          0.8 = 3 x 0.8, 1 = 3.5 x 1, 1.5 = 4.5 x 1.5, 2 = 6 x 2, 2.5 = 7 x 2.5, 3 = 8 x 3, 4 = 12 x 4, 5 = 14 x 5,
          6 = 16 x 6, 8 = 22 x 8, 10 = 26 x 10
        shank: *metric_shank
        reach: {6: 5d, above: 3d + 12}
      - {system: inch, sizes: "1/32 = 1/8 x 1/32, 1/16 = 3/16 x 1/16, 3/32 = 1/4 x 3/32, 1/8 = 3/8 x 1/8, 3/16 = 1/2 x 3/16, 1/4 = 3/4 x 1/4"}
