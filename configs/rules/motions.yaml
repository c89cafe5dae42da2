# How each family of processes moves; see docs/time-and-cost.md. `diameter` is where the cutting speed applies, `path`
# the length at feed, `air` the length at rapid, `section` the area that the feed sweeps, `chip` the chip's thickness.
# Editable defaults: the geometry is textbook, and the factors for entries and linking moves are model-estimated.
version: 1
motions:
  facing:
    diameter: tool.diameter
    path: >-
      max(volume / depth_of_cut, floor_area * ceil(volume / max(floor_area, 1) / depth_of_cut), area) / step_over
      * (1 + tool.diameter / max(sqrt(floor_area), tool.diameter)) + count * tool.diameter
    section: depth_of_cut * step_over
    chip: feed / tool.flutes
    air: 300 * count
  clearing:
    diameter: tool.diameter
    path: >-
      1.4 * max(volume / (depth_of_cut * step_over), floor_area / step_over + (wall_area + slope_area) / depth_of_cut, length)
      + 3 * count * max(depth, depth_of_cut)
    section: depth_of_cut * step_over
    chip: 0.7 * feed / tool.flutes
    air: 200 + count * (80 + 40 * depth / depth_of_cut)
    dwell_s: 0.5 * count
  finishing:
    diameter: tool.diameter
    path: >-
      1.2 * passes * max(floor_area / step_over + (wall_area + slope_area) / depth_of_cut, length,
                         volume / (0.4 * depth_of_cut * step_over))
      + count * (depth + 2 * tool.diameter)
    section: 0.1 * depth_of_cut * step_over
    chip: 0.4 * feed / tool.flutes
    air: 200 + count * (80 + 20 * depth / depth_of_cut)
    dwell_s: 0.5 * count
  surfacing:
    diameter: 0.7 * tool.diameter
    path: 1.1 * max(area / step_over, length, volume / (0.25 * depth_of_cut * tool.diameter)) + count * tool.diameter
    section: depth_of_cut * step_over
    chip: 0.4 * feed / tool.flutes
    air: 200 + 80 * count
    dwell_s: 0.5 * count
  edging:
    diameter: tool.diameter
    path: >-
      passes * max(length, area / depth_of_cut, volume / (depth_of_cut * step_over), count * pi * diameter)
      + count * 2 * tool.diameter
    section: depth_of_cut * step_over
    chip: 0.5 * feed / tool.flutes
    air: 200 + count * (60 + 2 * depth)
    dwell_s: 0.5 * count
  engraving:  # along each stroke in layers, then once round its outline
    diameter: tool.diameter
    path: volume / (depth_of_cut * step_over) + (wall_area + slope_area) / max(depth, depth_of_cut) + 4 * count
    section: depth_of_cut * step_over
    chip: 0.5 * feed / tool.flutes
    air: 200 + 20 * count
    dwell_s: 0.5 * count
  helical:
    diameter: tool.diameter
    path: >-
      1.5 * volume / (depth_of_cut * step_over)
      + count * (3 * depth + (ceil(depth / depth_of_cut) + 1) * pi * max(diameter - tool.diameter, 0))
    section: depth_of_cut * step_over
    chip: 0.7 * feed / tool.flutes
    air: 200 + count * (60 + depth)
    dwell_s: 0.5 * count
  spotting:
    diameter: tool.diameter
    path: count * (1.5 + min(0.35 * (diameter if diameter else tool.diameter), 0.5 * tool.diameter))
    section: 0.2 * tool.diameter ** 2
    chip: feed / 2
    air: 200 + 60 * count
    dwell_s: 0.5 * count
  drilling:
    diameter: tool.diameter
    path: count * (3 + depth + tool.diameter / 2 / tan(tool.tip_angle / 2))
    section: pi / 4 * tool.diameter ** 2
    chip: feed / 2
    air: 200 + count * (60 + depth * (ceil(depth / peck) if peck else 1))
    dwell_s: count * (0.4 + 0.4 * (ceil(depth / peck) if peck else 0))
  enlarging:
    diameter: diameter if diameter else tool.diameter
    path: count * passes * (3 + depth)
    section: volume / (count * passes * max(depth, 0.1))
    chip: feed / tool.flutes
    air: 200 + count * (60 + passes * depth)
    dwell_s: count * passes
  thread_milling:
    diameter: tool.diameter
    path: count * passes * (depth / max(pitch, 0.2) + 2) * pi * max(diameter - tool.diameter, 0.3 * tool.diameter)
    section: 0.3 * pitch ** 2
    chip: 0.4 * feed / tool.flutes
    air: 200 + count * (60 + 2 * passes * depth)
    dwell_s: count
  turning:
    diameter: &turned diameter if diameter else tool.diameter
    path: >-
      passes * max(max(volume / depth_of_cut, area) / (pi * max(diameter, 1)), length, depth) + 3 * count
    section: pi * diameter * depth_of_cut
    chip: feed
    air: 200 + 40 * count + 1.5 * volume / depth_of_cut / (pi * max(diameter, 1))
    dwell_s: count
  face_turning:  # timed at half the diameter, the mean of the cut
    diameter: 0.5 * (diameter if diameter else tool.diameter)
    path: (volume / depth_of_cut + max(area, 1)) / (0.5 * pi * max(diameter, 1)) + 3 * count
    section: 0.5 * pi * diameter * depth_of_cut
    chip: feed
    air: 200 + count * (40 + diameter)
    dwell_s: count
  grooving:
    diameter: *turned
    path: 1.3 * max(volume / (pi * max(diameter, 1) * depth_of_cut), length) + 3 * count
    section: pi * diameter * max(tool.width, 0.1)
    chip: feed
    air: 200 + 40 * count
    dwell_s: count
  parting:
    diameter: 0.7 * (diameter if diameter else tool.diameter)
    path: diameter / 2 + 2
    section: 0.7 * pi * diameter * tool.width
    chip: feed
    air: 200 + diameter / 2
    dwell_s: 3
  thread_turning:
    diameter: *turned
    path: count * passes * (max(depth, length) + 3 * pitch)
    section: 0.3 * pi * diameter * pitch / passes
    air: 200 + count * passes * (max(depth, length) + 10)
    dwell_s: 0.5 * count * passes
  broaching:  # count is the strokes
    diameter: tool.diameter
    path: count * tool.reach
    air: count * tool.reach
    dwell_s: 20 * count  # brushing the broach, and adding a shim
  slotting:
    diameter: tool.diameter
    path: volume / (max(depth, 1) * max(tool.width, 0.1) * depth_of_cut) * (depth + 6)
    air: 200 + 40 * count + volume / (max(depth, 1) * max(tool.width, 0.1) * depth_of_cut) * (depth + 10)
    dwell_s: count + 0.3 * volume / (max(depth, 1) * max(tool.width, 0.1) * depth_of_cut)
  grinding:
    diameter: tool.diameter
    path: (volume / depth_of_cut + passes * area) / step_over + 20 * count
    section: depth_of_cut * step_over
    chip: 0.005
    air: 200 * count
    dwell_s: 45 * count  # dressing and gauging
  honing:
    diameter: *turned
    path: 2 * count * max(depth, 5) * (volume / max(area, 1) / depth_of_cut + passes)
    air: 200 * count
    dwell_s: 30 * count
  wire_cutting:
    diameter: tool.diameter
    path: passes * (max(length, wall_area / max(depth, 1)) + 3 * count)
    dwell_s: 45 * count  # threading the wire
  sinking:
    diameter: tool.diameter
    path: count * max(depth, 1)
    air: 200 * count
    dwell_s: 30 * count
