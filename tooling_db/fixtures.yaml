# Workholding. Editable defaults: model-estimated, not any maker's data; prices are US dollars, spent once a batch.
# `vise_150` follows a common 6 in vise: jaws 6 in wide and 1.735 in deep, opening 9.08 in. A grip of 3 mm needs
# stepped or toothed jaws; a plain jaw on parallels wants far more (i3detroit.org/wiki/How_to_Hold_Your_Piece_While_Cutting).
# A plate's `max_opening` and `jaw_width` are its length and width, and `jaw_height` is its thickness.
version: 1
fixtures:
  - {id: vise_small, name: 75 mm precision vise, kind: vise, max_opening: 100, jaw_width: 75, jaw_height: 25,
     min_grip: 1.5, setup_minutes: 8, load_minutes: 0.5, repeatability: 0.01}
  - {id: vise_150, name: 150 mm vise, kind: vise, max_opening: 230, jaw_width: 150, jaw_height: 44,
     min_grip: 3, setup_minutes: 8, load_minutes: 0.5}
  - {id: vise_wide, name: 200 mm wide-opening vise, kind: vise, max_opening: 450, jaw_width: 200, jaw_height: 55,
     min_grip: 4, setup_minutes: 15, load_minutes: 1, repeatability: 0.03}
  - {id: soft_jaws_small, name: soft jaws in the 75 mm vise, kind: soft_jaws, max_opening: 100, jaw_width: 75,
     jaw_height: 25, min_grip: 1, setup_minutes: 25, load_minutes: 0.5, price: 20, repeatability: 0.01}
  - {id: soft_jaws_150, name: soft jaws in the 150 mm vise, kind: soft_jaws, max_opening: 230, jaw_width: 150,
     jaw_height: 44, min_grip: 2, setup_minutes: 30, load_minutes: 0.5, price: 30}
  - {id: soft_jaws_wide, name: soft jaws in the wide-opening vise, kind: soft_jaws, max_opening: 450, jaw_width: 200,
     jaw_height: 55, min_grip: 3, setup_minutes: 40, load_minutes: 1, price: 55, repeatability: 0.03}
  - {id: collet, name: collet chuck for 1 to 42 mm, kind: collet, max_opening: 42, jaw_width: 10, jaw_height: 25,
     min_grip: 1, setup_minutes: 6, load_minutes: 0.3, repeatability: 0.01}
  - {id: chuck_200, name: 200 mm three-jaw chuck, kind: chuck, max_opening: 200, jaw_width: 25, jaw_height: 35,
     min_grip: 3, setup_minutes: 10, load_minutes: 0.5, repeatability: 0.04}
  - {id: chuck_380, name: 380 mm three-jaw chuck, kind: chuck, max_opening: 360, jaw_width: 50, jaw_height: 60,
     min_grip: 6, setup_minutes: 25, load_minutes: 2, repeatability: 0.05}
  - {id: clamps, name: step clamps on the table, kind: clamps, max_opening: 1600, jaw_width: 30, jaw_height: 20,
     min_grip: 6, setup_minutes: 25, load_minutes: 3, repeatability: 0.05}
  - {id: bolted_plate, name: bolted fixture plate, kind: bolted, max_opening: 1600, jaw_width: 800, jaw_height: 20,
     min_grip: 0, setup_minutes: 40, load_minutes: 2.5, price: 60}
  - {id: vacuum_plate, name: vacuum plate, kind: vacuum, max_opening: 1200, jaw_width: 600, jaw_height: 30,
     min_grip: 0, setup_minutes: 30, load_minutes: 1, price: 15, repeatability: 0.05}
  - {id: adhesive, name: adhesive on a sacrificial plate, kind: adhesive, max_opening: 600, jaw_width: 400,
     jaw_height: 12, min_grip: 0, setup_minutes: 25, load_minutes: 8, price: 20, repeatability: 0.05}
