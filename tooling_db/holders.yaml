# Tool holders. `nose` is the holder's diameter by the diameter d of the shank in it. `free_shank` is how much of a
# shank that is wider than its cutter stands out of the holder.
# Editable defaults: model-estimated from the usual proportions of such holders, not any maker's data.
version: 1
holders:
  shrink: {name: slim shrink-fit chuck, nose: {12.7: d + 6, above: d + 10}, free_shank: 20}
  collet: {name: slim collet chuck, nose: {5: 12, 7: 16, 10: 22, 13: 28, 16: 35, 20: 42, above: d + 25}, free_shank: 18}
  arbor: {name: shell mill arbor, nose: {90: 100, above: d + 10}, free_shank: 0}
  head: {name: modular shank, nose: {50: 63, above: d + 20}, free_shank: 0}
  sleeve: {name: boring bar sleeve, nose: {8: 20, 16: 32, above: d + 24}, free_shank: 12}
  block: {name: turret block, nose: {40: 60, above: d + 20}, free_shank: 0}
  guide: {name: wire guide, nose: 40, free_shank: 0}
  # For an imported tool whose library does not give its holder: on the wide side, so that it errs toward safety.
  assumed: {name: collet chuck (assumed), nose: {10: 34, 20: 50, 30: 63, above: d + 33}, free_shank: 0}
