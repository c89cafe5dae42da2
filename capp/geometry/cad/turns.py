"""The 24 rotations that take a cube onto itself."""

from itertools import permutations, product

import numpy as np

_WITH_MIRRORS = np.array(
    [np.eye(3)[list(order)] * signs for order in permutations(range(3)) for signs in product((1, -1), repeat=3)]
)
BOX_TURNS = _WITH_MIRRORS[np.linalg.det(_WITH_MIRRORS) > 0]
