"""The strategies in force. Each is told what those before it cannot reach, so the last resorts come last."""

from __future__ import annotations

from capp.strategies.broaching import Broaching
from capp.strategies.edge_breaks.deburring import Deburring
from capp.strategies.edge_breaks.strategy import EdgeBreaks
from capp.strategies.edm import Edm
from capp.strategies.engraving import Engraving
from capp.strategies.facing import Facing
from capp.strategies.holes.countersinks import Countersinks
from capp.strategies.holes.strategy import Holes
from capp.strategies.milling.strategy import Milling
from capp.strategies.strategy import Strategy
from capp.strategies.surfacing.strategy import Surfacing
from capp.strategies.tabs import TabCutting
from capp.strategies.threads import ModelledThreads
from capp.strategies.turning.strategy import Turning
from capp.strategies.undercuts import Undercuts
from capp.strategies.v_grooves import VGrooves

STRATEGIES: list[Strategy] = [
    Holes(),
    Countersinks(),
    ModelledThreads(),
    Engraving(),
    Facing(),
    Broaching(),
    Milling(),
    EdgeBreaks(),
    Surfacing(),
    Deburring(),
    Turning(),
    Undercuts(),
    VGrooves(),
    Edm(),
    TabCutting(),
]
