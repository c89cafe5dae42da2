# Lathe tools, as families: see milling.yaml. For an outside tool d is the shank's size, and for an inside tool the
# smallest bore that it enters. `tip_angle` is the insert's nose angle and `corner_radius` its nose radius.
# Editable defaults: model-estimated from the usual proportions of catalogue tools (a steel bar overhangs about 4
# diameters, a carbide bar 6, a damped bar 10), not any maker's data. Prices are US dollars.
version: 1
families:
  - id: OD-{suffix}
    name: outside {note}
    type: turning
    use: outside
    holder: block
    reach: 40
    flutes: 1
    price: 95
    sets:
      - {sizes: "20"}
    variants:
      - {suffix: R0.8, note: "roughing tool 80° R0.8", tip_angle: 80, corner_radius: 0.8, flute_length: 12}
      - {suffix: F0.4, note: "finishing tool 55° R0.4", tip_angle: 55, corner_radius: 0.4, flute_length: 11}
      - {suffix: F0.2, note: "finishing tool 35° R0.2", tip_angle: 35, corner_radius: 0.2, flute_length: 11}
      - {suffix: F0.05, note: "finishing tool 35° R0.05", tip_angle: 35, corner_radius: 0.05, flute_length: 11}
      - {suffix: F0.4-LH, note: "left-hand tool 55° R0.4", hand: left, tip_angle: 55, corner_radius: 0.4, flute_length: 11}
      - {suffix: F0.2-LH, note: "left-hand tool 35° R0.2", hand: left, tip_angle: 35, corner_radius: 0.2, flute_length: 11}
      - {suffix: F0.05-LH, note: "left-hand tool 35° R0.05", hand: left, tip_angle: 35, corner_radius: 0.05, flute_length: 11}

  - id: BB{size}{suffix}
    name: boring bar from ⌀{size}{note}
    type: turning
    use: inside
    holder: sleeve
    flutes: 1
    tip_angle: 55
    corner_radius: {3: 0.05, 6: 0.1, 16: 0.2, above: 0.4}
    flute_length: {12: 0.5d, above: 7}
    shank: {4: 4, above: 0.8d}
    sets:
      - {sizes: "1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 63"}
    variants:
      - {reach: 3.2d, price: 3d + 35}
      - {suffix: -L, note: ", carbide", up_to: 32, reach: {6: 6d, above: 5d}, price: 14d + 40}
      - {suffix: -XL, note: ", damped", from: 12, reach: 8d, price: 50d + 600}

  - id: GR{size}{suffix}
    name: grooving blade {size} wide{note}
    type: turning
    use: groove
    holder: block
    flutes: 1
    width: s
    corner_radius: 0.05
    price: 110
    sets:
      - {sizes: "0.5 = 20 x 0.5, 0.8 = 20 x 0.8, 1 = 20 x 1, 1.5 = 20 x 1.5, 2 = 20 x 2, 3 = 20 x 3, 4 = 20 x 4, 6 = 20 x 6"}
    variants:
      - {depth: 5s, flute_length: 5s, reach: 5s}
      - {suffix: -L, note: ", deep", depth: 10s, flute_length: 10s, reach: 10s, price: 150}

  - id: IG{size}
    name: inside grooving tool from ⌀{size}
    type: turning
    use: inside_groove
    holder: sleeve
    flutes: 1
    width: s
    flute_length: s
    depth: 0.25d
    reach: 4d
    corner_radius: 0.05
    shank: {4: 4, above: 0.8d}
    price: 3d + 50
    sets:
      - {sizes: "2, 3, 4, 6", each: "0.5, 1"}
      - {sizes: "8, 10, 12, 16", each: "0.5, 1, 2"}
      - {sizes: "20, 25, 32, 40, 60", each: "1, 2, 3"}

  - id: FG{size}
    name: face grooving tool from ⌀{size}
    type: turning
    use: face_groove
    holder: block
    flutes: 1
    width: s
    depth: {12: 4s, above: 7s}
    reach: {12: 4s, above: 7s}
    flute_length: {12: 4s, above: 7s}
    corner_radius: 0.05
    price: 140
    sets:
      - {sizes: "6, 12", each: "0.5, 1, 1.5, 2"}
      - {sizes: "25, 50", each: "1.5, 2, 3, 4, 6"}

  - id: PO{size}
    name: part-off blade {size} wide
    type: turning
    use: part_off
    holder: block
    flutes: 1
    width: s
    depth: 14s - 6
    reach: 14s - 6
    flute_length: 14s - 6
    corner_radius: 0.1
    price: 120
    sets:
      - {sizes: "1 = 20 x 1, 1.5 = 20 x 1.5, 2 = 20 x 2, 3 = 20 x 3, 4 = 20 x 4, 6 = 20 x 6"}

  - id: TH60
    name: outside threading tool 60°
    type: turning
    use: thread
    holder: block
    flutes: 1
    tip_angle: 60
    corner_radius: 0.06
    depth: 3
    flute_length: 3
    reach: 30
    price: 110
    sets:
      - {sizes: "20"}

  - id: IT{size}
    name: inside threading tool 60° from ⌀{size}
    type: turning
    use: inside_thread
    holder: sleeve
    flutes: 1
    tip_angle: 60
    corner_radius: 0.04
    depth: {20: 0.15d, above: 3}
    flute_length: {20: 0.2d, above: 4}
    reach: 3d
    shank: {4: 4, above: 0.8d}
    price: 3d + 55
    sets:
      - {sizes: "2.4, 3.2, 4, 6, 8, 12, 16, 20, 32"}
