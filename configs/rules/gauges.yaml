# Gauges; see docs/time-and-cost.md. The first whose condition holds and that is fine enough is taken.
# Editable defaults: uncertainties (mm) and minutes a check are model-estimated for workshop instruments.
version: 1
gauges:
  - {id: thread-ring, name: go/no-go thread ring gauge, when: kind == 'thread' and shape == 'outside', minutes: 0.4}
  - {id: thread-plug, name: go/no-go thread plug gauge, when: kind == 'thread' and shape == 'inside', minutes: 0.4}
  - {id: thread-gauge, name: go/no-go thread gauge, when: kind == 'thread', minutes: 0.4}
  - {id: comparator, name: roughness comparison specimens, when: kind == 'roughness' and width >= 3.2, minutes: 0.2}
  - {id: stylus, name: stylus roughness tester, when: kind == 'roughness', minutes: 1}
  - {id: protractor, name: bevel protractor, when: characteristic == 'angle' and not 0 < width < 0.5, minutes: 0.5}
  - {id: radius-gauge, name: radius gauge, when: kind == 'size' and characteristic == 'radius', uncertainty: 0.1, minutes: 0.2}
  - id: plug
    name: go/no-go plug gauge
    when: kind == 'size' and shape == 'inside' and (fit != '' or size <= 20) and size <= 50
    uncertainty: 0.001 + size / 25000
    minutes: 0.2
  - id: calliper
    name: calliper
    when: kind == 'size' and characteristic not in ['radius', 'angle'] and size <= 1000
    uncertainty: 0.03 + size / 10000
    minutes: 0.2
  - id: bore-gauge
    name: three-point bore gauge
    when: kind == 'size' and shape == 'inside' and 6 <= size <= 300
    uncertainty: 0.002 + size / 50000
    minutes: 0.6
  - id: micrometer
    name: micrometer
    when: kind == 'size' and shape != 'inside' and characteristic not in ['radius', 'angle'] and size <= 300
    uncertainty: 0.002 + size / 50000
    minutes: 0.4
  - {id: air-gauge, name: air gauge, when: kind == 'size' and shape != '' and size <= 300, uncertainty: 0.0005, minutes: 0.4}
  - id: surface-plate
    name: dial indicator on a surface plate
    when: characteristic in ['flatness', 'straightness', 'parallelism', 'perpendicularity']
    uncertainty: 0.005
    minutes: 1.5
  - id: runout-stand
    name: dial indicator, with the part on V-blocks or centres
    when: "'runout' in characteristic"
    uncertainty: 0.003
    minutes: 1
  - {id: cmm, name: coordinate measuring machine, when: "kind in ['size', 'geometric']", uncertainty: 0.002 + size / 300000, minutes: 1.5}
  - id: roundness-tester
    name: roundness tester
    when: characteristic in ['roundness', 'cylindricity', 'coaxiality', 'concentricity'] or 'runout' in characteristic
    uncertainty: 0.0003
    minutes: 4
