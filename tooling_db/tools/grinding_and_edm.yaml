# Grinding wheels, wire and electrodes, as families: see milling.yaml.
# Editable defaults: model-estimated, not any maker's data. Prices are US dollars.
version: 1
families:
  - id: GW{size}
    name: grinding wheel ⌀{size}
    type: grinding
    holder: head
    material: other
    flutes: 1
    flute_length: {25: d, above: 25}
    reach: {25: 5d, above: 130}
    price: 0.6d + 15
    sets:
      - {sizes: "2, 3, 6, 10, 16, 25, 40, 200, 350"}

  # Reach is the tallest cut.
  - id: WIRE{size}
    name: EDM wire ⌀{size}
    type: wire
    holder: guide
    material: other
    flutes: 1
    reach: {0.1: 60, above: 300}
    flute_length: {0.1: 60, above: 300}
    price: {0.1: 90, above: 60}
    sets:
      - {sizes: "0.1, 0.25"}

  # An electrode is milled to the shape that it sinks; d is its thinnest section.
  - id: ELECTRODE
    name: graphite electrode, made to shape
    type: electrode
    holder: guide
    material: other
    flutes: 1
    reach: 100
    flute_length: 100
    price: 120
    sets:
      - {sizes: "0.2"}
