# Each pattern is centred on its place. `index` counts from 0.
version: 1
types:
  linear_pattern:
    about: A feature repeated along the face's first axis; turn the row with `angle`.
    parameters:
      count: {kind: count, min: 1}
      pitch: {}
      feature: {kind: feature}
    features:
      - {repeat: count, use: feature, at: [(index - (count - 1) / 2) * pitch, 0]}

  grid_pattern:
    about: A feature repeated in columns and rows.
    parameters:
      columns: {kind: count, min: 1}
      rows: {kind: count, min: 1}
      column_pitch: {}
      row_pitch: {default: column_pitch}
      feature: {kind: feature}
    features:
      - repeat: columns * rows
        use: feature
        at: ["(index % columns - (columns - 1) / 2) * column_pitch", "(index // columns - (rows - 1) / 2) * row_pitch"]

  circular_pattern:
    about: A feature repeated on a circle, and turned with it.
    parameters:
      count: {kind: count, min: 1}
      diameter: {}
      step: {kind: number, default: "360 / max(count, 1)", about: degrees from one to the next}
      feature: {kind: feature}
    features:
      - repeat: count
        use: feature
        at: [diameter / 2 * cos(index * step), diameter / 2 * sin(index * step)]
        angle: index * step

  mirror_pattern:
    about: A feature and its mirror image.
    parameters:
      flip: {kind: word, default: x, about: the axis that is reversed in the image}
      feature: {kind: feature}
    features:
      - {use: feature}
      - {use: feature, mirror: flip}
