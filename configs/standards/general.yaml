# ISO 2768-1 general tolerances for lengths, plus or minus, in millimetres. null: the class gives none for that size.
version: 1
steps: [3, 6, 30, 120, 400, 1000, 2000, 4000]
classes:
  f: [0.05, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, null]
  m: [0.1, 0.1, 0.2, 0.3, 0.5, 0.8, 1.2, 2]
  c: [0.2, 0.3, 0.5, 0.8, 1.2, 2, 3, 4]
  v: [null, 0.5, 1, 1.5, 2.5, 4, 6, 8]
