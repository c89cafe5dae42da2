# Keyway broaches and slotting tools, as families: see milling.yaml. d is the smallest bore that a tool enters, and s
# its width. `flute_length` is the longest keyway that it cuts. A broach takes `depth` in a stroke, and is `reach` long.
# Editable defaults: model-estimated from the usual proportions of catalogue tools, not any maker's data. Prices are US dollars.
version: 1
families:
  - id: KB{size}
    name: keyway broach {size} wide, with its bushing and shims
    type: broach
    use: keyway
    holder: guide
    material: hss
    flutes: 1
    width: s
    depth: 0.05s + 1.2
    flute_length: {9: 28, 19: 43, 37: 63, above: 150}
    reach: {9: 127, 19: 171, 37: 298, above: 352}
    price: 12s + 50
    sets:
      - {sizes: "2 = 6 x 2, 3 = 8 x 3, 4 = 10 x 4, 5 = 12 x 5, 6 = 17 x 6, 8 = 22 x 8, 10 = 30 x 10, 12 = 38 x 12, 14 = 44 x 14, 16 = 50 x 16, 18 = 58 x 18, 20 = 65 x 20"}
      - {system: inch, sizes: "1/16in = 1/4 x 1/16, 3/32in = 3/8 x 3/32, 1/8in = 3/8 x 1/8, 3/16in = 1/2 x 3/16, 1/4in = 3/4 x 1/4, 5/16in = 1 x 5/16, 3/8in = 1-1/4 x 3/8, 1/2in = 1-1/2 x 1/2"}

  - id: SLOT{size}
    name: slotting tool {size} wide
    type: broach
    use: slotting
    holder: sleeve
    flutes: 1
    width: s
    flute_length: 3d + 8
    reach: 3d + 12
    shank: 0.8d
    price: 6d + 180
    sets:
      - {sizes: "2 = 6 x 2, 3 = 8 x 3, 4 = 10 x 4, 5 = 12 x 5, 6 = 17 x 6, 8 = 22 x 8, 10 = 30 x 10"}
