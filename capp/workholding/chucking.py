"""What is known of a chucking before the workpiece is simulated."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from capp.shop.resources import Fixture
from capp.workholding.mechanics.grip import Grip

Support = Literal["", "tailstock", "centres"]

# For a sub-spindle to come up, close on the part and go back.
_HAND_OVER_MINUTES = 0.1
# To bore soft jaws off centre, and to clock the journal in.
_OFFSET_SETUP_MINUTES, _OFFSET_LOAD_MINUTES = 25.0, 1.5


@dataclass(frozen=True)
class Chucking:
    """`jaws` is how far the jaws are likely to come along the spun outline's z.

    The `support` is a tailstock at the free end, or centres at both. A `sub_spindle` takes the part from the bar.
    With an `offset`, that one of the offset journals runs true, and not the main axis. `in_bore` jaws open outward.
    `grip` is the one that they are likely to have.
    """

    jaws: float
    support: Support = ""
    sub_spindle: bool = False
    offset: int = 0
    in_bore: bool = False
    grip: Grip | None = field(default=None, compare=False, repr=False)

    def fitted(self, chuck: Fixture) -> Fixture:
        """The chuck as this chucking uses it."""
        if self.sub_spindle:
            return replace(chuck, name=f"{chuck.name} on the sub-spindle", load_minutes=_HAND_OVER_MINUTES)
        if self.offset:
            return replace(
                chuck,
                name=f"{chuck.name} with jaws bored off centre",
                setup_minutes=chuck.setup_minutes + _OFFSET_SETUP_MINUTES,
                load_minutes=chuck.load_minutes + _OFFSET_LOAD_MINUTES,
            )
        return chuck
