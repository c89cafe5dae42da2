# The general job shop, and machines, workholding and stock for parts of up to about two metres.
# Editable defaults: model-estimated, not any maker's data.
version: 1
name: Large-part job shop
machines:
  - {id: gantry, like: five_axis, name: 5-axis gantry mill, travel: [2600, 1800, 1100], max_rpm: 10000, power_kw: 45,
     tool_change_s: 14, magazine: 90, rate_per_hour: 210, setup_minutes: 50}
  - {id: lathe_large, like: mill_turn, name: large lathe with live tooling, travel: [500, 200, 2000],
     max_turning_diameter: 850, max_turning_length: 2000, max_rpm: 1200, live_rpm: 3000, power_kw: 45,
     rate_per_hour: 150, setup_minutes: 45}
  - {id: wire_edm, travel: [1300, 1000, 500], rate_per_hour: 110}
  - {id: sinker_edm, travel: [1300, 1000, 600], rate_per_hour: 115}
  - {id: grinder, travel: [2000, 1000, 700], max_turning_diameter: 600, max_turning_length: 2000, rate_per_hour: 120}
  - {id: hone, travel: [1300, 1000, 800], rate_per_hour: 95}
fixtures:
  - {id: vise_modular, like: vise_wide, name: modular table vise, max_opening: 1200, jaw_width: 300, jaw_height: 70,
     min_grip: 6, setup_minutes: 30, load_minutes: 6}
  - {id: soft_jaws_modular, like: soft_jaws_wide, name: soft jaws in the modular table vise, max_opening: 1200,
     jaw_width: 300, jaw_height: 70, min_grip: 5, setup_minutes: 60, load_minutes: 6, price: 120}
  - {id: chuck_800, like: chuck_380, name: 800 mm chuck, max_opening: 820, jaw_width: 75, jaw_height: 90,
     min_grip: 12, setup_minutes: 45, load_minutes: 10}
  - {id: clamps, max_opening: 2600}
  - {id: bolted_plate, max_opening: 2600, jaw_width: 1800}
stock:
  - {form: plate, sizes: "325 to 500 by 25, 550 to 900 by 50", price_factor: 1.7}
  - {form: round_bar, sizes: "325 to 500 by 25, 550 to 800 by 50", price_factor: 1.5}
