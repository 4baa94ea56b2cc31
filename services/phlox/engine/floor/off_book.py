"""Cabinet and FLEX trading together, as the rest of the engine sees them."""

from phlox.engine.floor.cabinet import Cabinet
from phlox.engine.floor.flex import Flex
from phlox.engine.floor.outcry import Outcry
from phlox.engine.messages import SavedOutcry
from phlox.engine.timers import Timers


class OffBook:
    def __init__(self, outcry: Outcry, timers: Timers) -> None:
        self.cabinet = Cabinet(outcry)
        self.flex = Flex(outcry, timers)

    def review(self) -> None:
        self.cabinet.review()
        self.flex.review()

    def close(self, classes: set[str]) -> None:
        self.cabinet.close(classes)
        self.flex.close(classes)

    def saved(self) -> SavedOutcry:
        return SavedOutcry(self.cabinet.saved(), self.flex.saved())

    def restore(self, saved: SavedOutcry | None) -> None:
        if saved is not None:
            self.cabinet.restore(saved.cabinet)
            self.flex.restore(saved.flex)
