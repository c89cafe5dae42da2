# Cutters that are wider than their necks, as families: see milling.yaml. d is the cutting diameter and s a
# size's second figure; `each` gives every size each of these second figures.
# Editable defaults: model-estimated from the usual proportions of catalogue tools, not any maker's data.
# Prices are US dollars.
version: 1
families:
  - id: TS{size}{suffix}
    name: T-slot cutter ⌀{size}{note}
    type: t_slot
    holder: shrink
    flute_length: s
    flutes: {6: 4, 20: 6, above: 8}
    shank: {4: 4, 12: d, 32: 12, above: 16}
    price: 3d + 55
    sets:
      - {sizes: "2, 3, 4", each: "0.3, 0.5, 0.8, 1, 1.5"}
      - {sizes: "5, 6, 8", each: "0.3, 0.5, 0.8, 1, 1.5, 2, 3"}
      - {sizes: "10, 12, 16", each: "0.5, 1, 1.5, 2, 3, 4, 6"}
      - {sizes: "20, 25, 32", each: "1, 1.5, 2, 3, 5, 8"}
      - {sizes: "40, 50", each: "2, 3, 5, 10"}
      - {system: inch, sizes: "1/4, 3/8, 1/2, 3/4", each: "1/32, 1/16, 1/8"}
    variants:
      - {neck_diameter: {20: 0.33d, above: 0.3d}, reach: {12: 2d, above: d + 14}}
      - {suffix: -L, note: ", long", neck_diameter: 0.5d, reach: {12: 5d, above: 2d + 36}, price: 4d + 70}

  # `tip_angle` is the full angle of the cone: 90 on a 45° cutter, 60 on a 60° cutter.
  - id: DT{size}{suffix}
    name: dovetail cutter ⌀{size}{note}
    type: dovetail
    holder: shrink
    neck_diameter: 0.4d
    reach: 1.5d + 4
    shank: {4: 4, 12: d, above: 16}
    flutes: {8: 3, above: 6}
    price: 3d + 50
    sets:
      - {sizes: "3, 4, 6, 8, 10, 12, 16, 20, 25, 32, 40"}
    variants:
      - {suffix: "-45", note: " 45°", tip_angle: 90, flute_length: 0.3d}
      - {suffix: "-60", note: " 60°", tip_angle: 60, flute_length: 0.5196d}

  # The neck is the arbor.
  - id: SS{size}
    name: slitting saw ⌀{size}
    type: slitting_saw
    holder: arbor
    flute_length: s
    neck_diameter: {20: 9, 32: 13, 50: 19, 63: 24, 100: 32, above: 36}
    reach: 0.4d + 35
    flutes: 32
    price: 0.8d + 20
    sets:
      - {sizes: "20, 32, 50", each: "0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3"}
      - {sizes: "63, 80, 100, 125", each: "0.5, 0.8, 1, 1.5, 2, 3"}

  - id: LP{size}{suffix}
    name: lollipop cutter ⌀{size}{note}
    type: lollipop
    holder: shrink
    corner_radius: 0.5d
    shank: {4: 4, 6: 6, above: d}
    flutes: {2: 2, above: 4}
    price: 8d + 55
    sets:
      - {sizes: "1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 16"}
    # The flutes run over the ball to where it meets the neck.
    variants:
      - {neck_diameter: 0.5d, flute_length: 0.933d, reach: 4d}
      - {suffix: -L, note: ", long", neck_diameter: 0.65d, flute_length: 0.88d, reach: 8d}

  - id: BC{size}{suffix}
    name: back chamfer tool ⌀{size} 90°{note}
    type: back_tool
    holder: shrink
    tip_angle: 90
    shank: {4: 4, 6: 6, above: d}
    flutes: 3
    price: 6d + 55
    sets:
      - {sizes: "1.4, 1.9, 2.4, 2.9, 3.8, 4.8, 5.8, 7.8, 9.8, 11.8, 15.8, 19.8"}
    variants:
      - {neck_diameter: 0.5d, flute_length: 0.25d, reach: 4d}
      - {suffix: -L, note: ", long", neck_diameter: 0.66d, flute_length: 0.17d, reach: 8d}

  # Single-form cutters, which mill any pitch that their tooth is tall enough for.
  - id: TM{size}
    name: thread mill ⌀{size}
    type: thread_mill
    holder: shrink
    tip_angle: 60
    neck_diameter: 0.62d
    flute_length: 0.22d
    reach: 4d
    shank: {4: 4, 6: 6, above: d}
    flutes: {5: 3, above: 5}
    price: 7d + 70
    sets:
      - {sizes: "0.7, 0.9, 1.15, 1.5, 1.9, 2.3, 3, 3.8, 4.6, 6, 7.8, 9.5, 12, 16, 20"}
