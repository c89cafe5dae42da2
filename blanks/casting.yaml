# Machining allowance on castings and forgings, in mm on each machined face. Editable defaults.
# `grades` are ISO 8062's required machining allowances by the casting's largest size, and `methods` take the middle of
# the range of grades for each method, both from a public transcription of GB/T 6414-1999; the standard itself was not
# read. Grade E at 400 is 1.8 here, where the transcription repeats 1.4 and breaks the series. Iron needs 2.5 mm in
# practice (giessereilexikon.com, "Bearbeitungszugabe"). Investment casting, forging and the smallest cored holes are
# model-estimated.
version: 1
largest_size: [40, 63, 100, 160, 250, 400, 630, 1000, 1600]
grades:
  A: [0.1, 0.1, 0.2, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7]
  B: [0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.8, 0.9, 1]
  C: [0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1.1, 1.2, 1.4]
  D: [0.3, 0.3, 0.5, 0.8, 1, 1.3, 1.5, 1.8, 2]
  E: [0.4, 0.4, 0.7, 1.1, 1.4, 1.8, 2.2, 2.5, 2.8]
  F: [0.5, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4]
  G: [0.5, 0.7, 1.4, 2.2, 2.8, 3.5, 4, 5, 5.5]
  H: [0.7, 1, 2, 3, 4, 5, 6, 7, 8]
# `grade_by_group` and `least_by_group` go by the material's ISO group: P and M are steels, K is cast iron.
methods:
  sand: {grade: G, grade_by_group: {P: H, M: H, S: H}, least_by_group: {K: 2.5}, smallest_cored_hole: 20}
  shell: {grade: F, grade_by_group: {P: G, M: G, S: G}, least_by_group: {K: 2.5}, smallest_cored_hole: 12}
  permanent_mould: {grade: E, least_by_group: {K: 2.5}, smallest_cored_hole: 10}
  die: {grade: C, smallest_cored_hole: 4}
  investment: {grade: E, smallest_cored_hole: 5}
  forging: {grade: H, smallest_cored_hole: 30}
other_names:
  {casting: sand, cast: sand, permanent_mold: permanent_mould, gravity_die: permanent_mould, pressure_die: die,
   lost_wax: investment, forged: forging}
