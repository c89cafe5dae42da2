"""Small parts that differ in one feature."""

from tests.shapes import box, cut, cylinder, rounded_box

DOWN = (0, 0, -1)


def tray(corner_radius=5.0, height=20):
    """60 x 40, with a pocket in its top and room beside it."""
    size, at = (24, 24, 9), (6, 8, height - 8)
    return cut(box((60, 40, height)), rounded_box(size, corner_radius, at) if corner_radius else box(size, at))


def with_side_hole():
    return cut(tray(), cylinder(6, 10, (60, 20, 10), (-1, 0, 0)))


def with_top_hole():
    return cut(tray(), cylinder(6, 10, (48, 20, 20), DOWN))


TRAY_FILE = """\
# A tray.
part: tray
material: aluminium
features:
  - {id: base, type: block, size: [60, 40, 20]}
  - {id: well, type: pocket, face: base.top, at: [-12, 0], size: [24, 24], depth: 8, corner_radius: 5}
"""
SIDE_HOLE_FILE = TRAY_FILE + "  - {id: pin, type: blind_hole, face: base.right, diameter: 6, depth: 10}  # keep me\n"
