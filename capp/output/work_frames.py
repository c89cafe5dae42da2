"""The coordinates in which a setup is programmed: its work zero, turned toward each of its tool directions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from capp.geometry.frames import Frame, Vector, same_direction, unit, vector
from capp.plans.document import Json


@dataclass(frozen=True)
class WorkPlane:
    """Plane 1 is the work zero itself. `z` and `x` are the plane's axes in the work zero's coordinates."""

    number: int
    frame: Frame
    z: Vector
    x: Vector
    operations: list[Json]

    @property
    def tilt_deg(self) -> float:
        return float(np.degrees(np.arccos(np.clip(self.z[2], -1, 1))))

    @property
    def turn_deg(self) -> float:
        """Toward where the tool leans, from +X toward +Y."""
        return round(float(np.degrees(np.arctan2(self.z[1], self.z[0]))), 3) % 360


@dataclass(frozen=True)
class PlacedHole:
    """`top` is in the coordinates of the plane."""

    feature: str
    plane: int
    top: Vector
    diameter: float
    depth: float
    through: bool
    operations: list[str]


def work_planes(setup: Json) -> list[WorkPlane]:
    given = setup["work_zero"]
    zero = Frame.along(given["z"], given["origin"], given["x"])
    planes = [WorkPlane(1, zero, (0.0, 0.0, 1.0), (1.0, 0.0, 0.0), [])]
    for operation in setup["operations"]:
        direction = unit(operation["direction"])
        plane = next((plane for plane in planes if same_direction(plane.frame.z, direction)), None)
        if plane is None:
            frame = Frame.along(direction, zero.origin, zero.axes[:2])
            z, x = (vector((zero.axes @ axis).round(5)) for axis in (frame.z, frame.x))
            planes.append(plane := WorkPlane(len(planes) + 1, frame, z, x, []))
        plane.operations.append(operation)
    return planes


def placed_holes(planes: list[WorkPlane]) -> list[PlacedHole]:
    """Each hole once, with all the operations that work on it."""
    holes: dict[tuple[object, ...], PlacedHole] = {}
    for plane in planes:
        for operation in plane.operations:
            for hole in operation.get("holes", ()):
                top = vector(plane.frame.to_local(hole["top"]).round(4))
                placed = PlacedHole(
                    hole["feature"], plane.number, top, hole["diameter"], hole["depth"], hole["through"], []
                )
                key = hole["feature"], plane.number, top, hole["diameter"]
                holes.setdefault(key, placed).operations.append(operation["id"])
    return list(holes.values())
