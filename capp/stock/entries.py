"""How often a mill must go down into the workpiece to take some pieces of stock, and how deep."""

from __future__ import annotations

from collections.abc import Sequence

import networkx as nx
import numpy as np

from capp.geometry.frames import Frame, unit
from capp.geometry.rays import Rays
from capp.geometry.solid import Solid

# A mill stays down between two pieces that are no further apart than this many of its diameters.
STAYS_DOWN = 2.0


def entry_depths(pieces: Sequence[Solid], frame: Frame, diameter: float, part: Rays) -> list[float]:
    """One for each group of pieces that lie close together with no wall between them. The mill comes along z."""
    low, high = np.array([piece.extent(frame) for piece in pieces]).transpose(1, 0, 2)
    gaps = np.maximum(np.maximum(low[:, None] - high, low - high[:, None]), 0)
    first, second = np.nonzero(np.triu(np.linalg.norm(gaps, axis=2) < STAYS_DOWN * diameter, 1))
    # The way between two pieces is tried halfway up the one that lies higher.
    middles = (low + high) / 2
    start, end = middles[first], middles[second]
    start[:, 2] = end[:, 2] = np.maximum(start[:, 2], end[:, 2])
    start, end = frame.to_world(start), frame.to_world(end)
    span = np.linalg.norm(end - start, axis=1)
    is_open = (span < diameter / 2) | (part.distance(start, unit(end - start)) > span)
    links = nx.empty_graph(len(pieces))
    links.add_edges_from(zip(first[is_open].tolist(), second[is_open].tolist(), strict=True))
    groups = map(list, nx.connected_components(links))
    return [float(high[group, 2].max() - low[group, 2].min()) for group in groups]
