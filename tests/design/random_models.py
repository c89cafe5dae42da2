"""Seeded random part files whose features overlap, touch, nest and stick out."""

from random import Random

from tests.design.models import BLOCK, text_of

FACES = ("top", "top", "top", "bottom", "left", "front")


def random_feature(random: Random, name: str, floors: list[str]) -> str:
    def size(low: int, high: int) -> int:
        return random.randrange(low, high + 1, 2)

    face = random.choice([*(f"base.{face}" for face in FACES), *floors])
    on_top = face in ("base.top", "base.bottom")
    at = f"[{size(-44, 44)}, {size(-26, 26)}]" if on_top else f"[{size(-8, 8)}, {size(-8, 8)}]"
    shapes = [
        f"pocket, size: [{size(10, 30)}, {size(10, 30)}], depth: {size(2, 10)}, corner_radius: {size(2, 4)}",
        f"pocket, profile: [[-9, 0], {{to: [9, 0], via: [0, -7]}}, [0, {size(6, 14)}]], depth: 5, angle: 20",
        f"blind_hole, diameter: {size(4, 12)}, depth: {size(4, 20)}, tip_angle: {random.choice((0, 140))}",
        f"through_hole, diameter: {size(4, 10)}",
        f"counterbore, diameter: 5, bore_diameter: {size(8, 12)}, bore_depth: 3",
        f"through_slot, width: {size(6, 14)}, depth: {size(2, 8)}, angle: {random.choice((0, 90))}",
        f"boss, diameter: {size(8, 16)}, height: {size(2, 8)}",
    ]
    shape = random.choice(shapes)
    if on_top and shape.startswith(("pocket, size", "through_slot")):
        floors.append(f"{name}.bottom")
    return f"id: {name}, face: {face}, at: {at}, type: {shape}"


def random_text(seed: int, count: int = 6) -> str:
    random, floors = Random(seed), []
    base = f"{BLOCK}, angle: {random.randrange(90)}, tilt: {random.randrange(90)}" if seed % 3 == 2 else BLOCK
    return "# Random.\n" + text_of(*(random_feature(random, f"f{n}", floors) for n in range(count)), base=base)
