# Drills, reamers, boring heads, taps and hones, as families: see milling.yaml. d is the cutting diameter and s a
# size's second figure.
# Editable defaults. Sizes are the standard metric, number, letter and fractional series; the usual tap sizes and
# pitches are as in torquetoolbox.com/tap-drill-chart.html and metricmech.com/reference/drill-size-chart. Lengths and
# prices (US dollars) are model-estimated from the usual proportions of catalogue tools, not any maker's data.
version: 1
families:
  - id: SD{size}{suffix}
    name: spot drill ⌀{size} 90°{note}
    type: spot_drill
    holder: collet
    tip_angle: 90
    flute_length: 2d
    shank: {3: 3, above: d}
    price: 4d + 12
    sets:
      - {sizes: "1, 2, 3, 4, 6, 8, 10, 12, 16, 20"}
      - {system: inch, sizes: "1/16, 1/8, 1/4, 3/8, 1/2, 3/4"}
    variants:
      - {reach: {3: 5d, above: 3d + 14}}
      - {suffix: -L, note: ", long", reach: {3: 10d, above: 5d + 45}}

  - id: D{size}{suffix}
    name: drill ⌀{size}{note}
    type: drill
    holder: collet
    tip_angle: 118
    material: hss
    shank: {0.99: 3, above: d}
    sets:
      - {sizes: "0.2 to 3 by 0.05, 3.1 to 13 by 0.1, 13.5 to 32 by 0.5"}
      - {system: inch, sizes: "1/64 to 1/2 by 1/64, 33/64 to 3/4 by 1/64, 25/32 to 1 by 1/32, 1-1/16 to 1-1/4 by 1/16"}
      - system: inch
        id: D-{size}{suffix}
        name: drill {size}{note}
        sizes: >-
          #80 = .0135, #79 = .0145, #78 = .016, #77 = .018, #76 = .02, #75 = .021, #74 = .0225, #73 = .024, #72 = .025,
          #71 = .026, #70 = .028, #69 = .0292, #68 = .031, #67 = .032, #66 = .033, #65 = .035, #64 = .036, #63 = .037,
          #62 = .038, #61 = .039, #60 = .04, #59 = .041, #58 = .042, #57 = .043, #56 = .0465, #55 = .052, #54 = .055,
          #53 = .0595, #52 = .0635, #51 = .067, #50 = .07, #49 = .073, #48 = .076, #47 = .0785, #46 = .081, #45 = .082,
          #44 = .086, #43 = .089, #42 = .0935, #41 = .096, #40 = .098, #39 = .0995, #38 = .1015, #37 = .104,
          #36 = .1065, #35 = .11, #34 = .111, #33 = .113, #32 = .116, #31 = .12, #30 = .1285, #29 = .136, #28 = .1405,
          #27 = .144, #26 = .147, #25 = .1495, #24 = .152, #23 = .154, #22 = .157, #21 = .159, #20 = .161, #19 = .166,
          #18 = .1695, #17 = .173, #16 = .177, #15 = .18, #14 = .182, #13 = .185, #12 = .189, #11 = .191, #10 = .1935,
          #9 = .196, #8 = .199, #7 = .201, #6 = .204, #5 = .2055, #4 = .209, #3 = .213, #2 = .221, #1 = .228,
          A = .234, B = .238, C = .242, D = .246, E = .25, F = .257, G = .261, H = .266, I = .272, J = .277, K = .281,
          L = .29, M = .295, N = .302, O = .316, P = .323, Q = .332, R = .339, S = .348, T = .358, U = .368, V = .377,
          W = .386, X = .397, Y = .404, Z = .413
    variants:
      - flute_length: {3: 11d, 10: 7.7d + 10, above: 5.2d + 35}
        reach: {3: 12d, 10: 8d + 12, above: 5.5d + 37}
        price: {0.99: 14, 13: 0.9d + 2, above: 3.5d - 30}
      - suffix: -L
        note: ", long"
        flute_length: {3: 21d, 10: 8.3d + 38, above: 5.5d + 66}
        reach: {3: 22d, 10: 8.6d + 40, above: 5.8d + 68}
        price: {0.99: 28, 13: 2d + 6, above: 6d - 45}
      - suffix: -XL
        note: ", extra long"
        from: 0.5
        flute_length: {6: 37d, 13: 15d + 132, above: 4d + 275}
        reach: {6: 38d, 13: 15.3d + 136, above: 4.3d + 279}
        price: {0.99: 70, 13: 5d + 20, above: 10d - 45}

  - id: DC{size}
    name: carbide drill ⌀{size} 140°
    type: drill
    holder: shrink
    tip_angle: 140
    flute_length: 5d + 4
    reach: 5.5d + 6
    shank: {4: 4, 6: 6, 8: 8, 10: 10, 12: 12, 14: 14, 16: 16, 18: 18, above: 20}
    price: 9d + 20
    sets:
      - {sizes: "1 to 13 by 0.1, 13.5 to 20 by 0.5"}

  - id: DF{size}{suffix}
    name: flat-bottom drill ⌀{size}{note}
    type: drill
    holder: shrink
    tip_angle: 180
    shank: {4: 4, 6: 6, above: d}
    sets:
      - {sizes: "0.5 to 20 by 0.1"}
      - {system: inch, sizes: "1/16 to 1/2 by 1/32, 9/16 to 3/4 by 1/16"}
    variants:
      - {flute_length: 9.5d, reach: 10d, price: 12d + 45}

  - id: R{size}{suffix}
    name: reamer ⌀{size}{note}
    type: reamer
    holder: collet
    material: hss
    flutes: {3: 4, 16: 6, above: 8}
    flute_length: {3: 5d, 10: 3.3d + 5, above: 1.8d + 20}
    sets:
      - {sizes: "1 to 13 by 0.5, 14 to 26 by 1, 28, 30, 32"}
      - {system: inch, sizes: "1/16 to 1/2 by 1/32, 9/16 to 1 by 1/16"}
    variants:
      - {reach: {6: 11d, above: 5d + 36}, price: 3d + 15}
      - {suffix: -L, note: ", long", reach: {6: 19d, above: 8d + 66}, price: 6d + 35}

  - id: BH{size}{suffix}
    name: boring head ⌀{size}{note}
    type: boring
    holder: head
    max_diameter: s
    flute_length: {6: d, above: 6}
    flutes: 1
    price: 4d + 450
    sets:
      - sizes: >-
          2-4 = 2 x 4, 4-6 = 4 x 6, 6-10 = 6 x 10, 10-16 = 10 x 16, 16-25 = 16 x 25, 25-40 = 25 x 40, 40-63 = 40 x 63,
          63-100 = 63 x 100, 100-160 = 100 x 160, 160-250 = 160 x 250
    variants:
      - {reach: {25: 4d, above: 0.6d + 100}}
      - {suffix: -L, note: ", long", reach: {25: 7d, above: 0.6d + 220}, price: 6d + 750}

  - id: TAP-{size}{suffix}
    name: tap {size}{note}
    type: tap
    holder: collet
    material: hss
    pitch: s
    flute_length: 12s
    flutes: {2.5: 2, 16: 3, above: 4}
    shank: {2.5: 2.8, 3: 3.5, 4: 4.5, 5: 6, above: d}
    sets:
      - sizes: >-
          M1 = 1 x 0.25, M1.2 = 1.2 x 0.25, M1.4 = 1.4 x 0.3, M1.6 = 1.6 x 0.35, M2 = 2 x 0.4, M2.5 = 2.5 x 0.45,
          M3 = 3 x 0.5, M3.5 = 3.5 x 0.6, M4 = 4 x 0.7, M5 = 5 x 0.8, M6 = 6 x 1, M7x1 = 7 x 1, M8 = 8 x 1.25,
          M10 = 10 x 1.5, M12 = 12 x 1.75, M14 = 14 x 2, M16 = 16 x 2, M18 = 18 x 2.5, M20 = 20 x 2.5, M22 = 22 x 2.5,
          M24 = 24 x 3, M27 = 27 x 3, M30 = 30 x 3.5, M36 = 36 x 4, M4x0.5 = 4 x 0.5, M5x0.5 = 5 x 0.5,
          M6x0.75 = 6 x 0.75, M8x1 = 8 x 1, M10x1 = 10 x 1, M10x1.25 = 10 x 1.25, M12x1 = 12 x 1, M12x1.25 = 12 x 1.25,
          M12x1.5 = 12 x 1.5, M14x1.5 = 14 x 1.5, M16x1.5 = 16 x 1.5, M18x1.5 = 18 x 1.5, M20x1.5 = 20 x 1.5,
          M24x2 = 24 x 2
      - system: inch
        sizes: >-
          #0-80 = .06 x 1/80, #1-64 = .073 x 1/64, #2-56 = .086 x 1/56, #3-48 = .099 x 1/48, #4-40 = .112 x 1/40,
          #4-48 = .112 x 1/48, #5-40 = .125 x 1/40, #6-32 = .138 x 1/32, #6-40 = .138 x 1/40, #8-32 = .164 x 1/32,
          #8-36 = .164 x 1/36, #10-24 = .19 x 1/24, #10-32 = .19 x 1/32, #12-24 = .216 x 1/24, 1/4-20 = 1/4 x 1/20,
          1/4-28 = 1/4 x 1/28, 5/16-18 = 5/16 x 1/18, 5/16-24 = 5/16 x 1/24, 3/8-16 = 3/8 x 1/16, 3/8-24 = 3/8 x 1/24,
          7/16-14 = 7/16 x 1/14, 7/16-20 = 7/16 x 1/20, 1/2-13 = 1/2 x 1/13, 1/2-20 = 1/2 x 1/20,
          9/16-12 = 9/16 x 1/12, 9/16-18 = 9/16 x 1/18, 5/8-11 = 5/8 x 1/11, 5/8-18 = 5/8 x 1/18, 3/4-10 = 3/4 x 1/10,
          3/4-16 = 3/4 x 1/16, 7/8-9 = 7/8 x 1/9, 1-8 = 1 x 1/8, 1-12 = 1 x 1/12
    variants:
      - {reach: {5: 5d, above: 2.5d + 25}, price: 2.5d + 14}
      - {suffix: -L, note: ", long", from: 2.8, shank: d, reach: 4d + 55, price: 4d + 30}
      - {suffix: -B, note: ", bottoming", lead: 1.5s, reach: {5: 5d, above: 2.5d + 25}, price: 3d + 18}

  # For wire inserts. Their diameter is the screw's and 1.299 pitches.
  - id: TAP-{size}-STI
    name: insert tap {size} STI
    type: tap
    holder: collet
    material: hss
    pitch: s
    flute_length: 12s
    flutes: 3
    reach: {5: 5d, above: 2.5d + 25}
    price: 3d + 22
    sets:
      - sizes: >-
          M2 = 2.52 x 0.4, M2.5 = 3.085 x 0.45, M3 = 3.65 x 0.5, M4 = 4.909 x 0.7, M5 = 6.039 x 0.8, M6 = 7.299 x 1,
          M8 = 9.624 x 1.25, M10 = 11.949 x 1.5, M12 = 14.273 x 1.75
      - system: inch
        sizes: >-
          #2-56 = .1092 x 1/56, #4-40 = .14448 x 1/40, #6-32 = .17859 x 1/32, #8-32 = .20459 x 1/32,
          #10-24 = .24413 x 1/24, #10-32 = .23059 x 1/32, 1/4-20 = .31495 x 1/20, 1/4-28 = .29639 x 1/28,
          5/16-18 = .38467 x 1/18, 3/8-16 = .45619 x 1/16

  - id: TAP-{size}
    name: pipe tap {size}
    type: tap
    use: pipe
    holder: collet
    material: hss
    pitch: s
    flute_length: 13s
    flutes: 4
    reach: 1.5d + 25
    price: 3d + 15
    sets:
      - system: inch
        id: TAP-{size}NPT
        name: pipe tap {size} NPT
        sizes: >-
          1/16-27 = .3125 x 1/27, 1/8-27 = .405 x 1/27, 1/4-18 = .54 x 1/18, 3/8-18 = .675 x 1/18, 1/2-14 = .84 x 1/14,
          3/4-14 = 1.05 x 1/14
      - sizes: >-
          G1/8 = 9.728 x 0.9071, G1/4 = 13.157 x 1.3368, G3/8 = 16.662 x 1.3368, G1/2 = 20.955 x 1.8143,
          G3/4 = 26.441 x 1.8143, Rc1/8 = 9.728 x 0.9071, Rc1/4 = 13.157 x 1.3368, Rc3/8 = 16.662 x 1.3368,
          Rc1/2 = 20.955 x 1.8143

  # Single-form cutters for G and Rc threads.
  - id: TMW{size}
    name: thread mill ⌀{size} 55°
    type: thread_mill
    holder: shrink
    tip_angle: 55
    neck_diameter: 0.62d
    flute_length: 0.22d
    reach: 4d
    flutes: 5
    price: 7d + 80
    sets:
      - {sizes: "6, 9.5, 16"}

  - id: HONE{size}
    name: hone ⌀{size}
    type: hone
    holder: head
    material: other
    max_diameter: s
    flute_length: {25: 3d, above: 80}
    reach: {25: 12d, above: 320}
    flutes: 1
    price: 3d + 150
    sets:
      - {sizes: "3-6 = 3 x 6, 6-12 = 6 x 12, 12-25 = 12 x 25, 25-50 = 25 x 50, 50-100 = 50 x 100, 100-200 = 100 x 200"}
