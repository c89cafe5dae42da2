# A general job shop, with everything in tooling_db/ and blanks/. The figures are editable, model-estimated defaults.
# Cleaning up a blank takes 0.3 to 1.5 mm a side (hubs.com/knowledge-base/standard-blank-sizes-cnc-machining-sheets-rods).
version: 1
name: General job shop
currency: USD
labour_per_hour: 45
min_wall: 0.8
clean_up: 1.0
preferred_system: metric
