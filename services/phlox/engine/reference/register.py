"""Which partition has which underlying. Partition 0 keeps this, and an entry is for good."""

from typing import Final

from phlox.engine.messages import OptionClass, PlaceClass, Reason
from phlox.engine.reference.listings import complete_class
from phlox.engine.refusal import Refusal, check_count

MOST_CLASSES: Final = 100_000
MOST_PARTITIONS: Final = 1_024


class Register:
    def __init__(self) -> None:
        self.placements: dict[str, PlaceClass] = {}
        self._partitions: dict[str, int] = {}
        self._loads: dict[int, int] = {}

    def place(self, command: PlaceClass) -> int:
        terms = OptionClass(command.class_symbol, command.underlying)
        complete_class(terms)
        earlier = self.placements.get(terms.symbol)
        if earlier is None:
            check_count("classes", len(self.placements) + 1, MOST_CLASSES)
        elif earlier.underlying != terms.underlying:
            raise Refusal(
                Reason.NOT_PERMITTED, f"{terms.symbol} is on {earlier.underlying}, for good"
            )
        partition = self._choose(terms.underlying, command.partition, command.partitions)
        self.record(terms.symbol, terms.underlying, partition)
        return partition

    def record(self, class_symbol: str, underlying: str, partition: int) -> None:
        self.placements[class_symbol] = PlaceClass(class_symbol, underlying, partition)
        if underlying not in self._partitions:
            self._partitions[underlying] = partition
            self._loads[partition] = self._loads.get(partition, 0) + 1

    def _choose(self, underlying: str, wanted: int | None, partitions: int) -> int:
        check_count("partitions", partitions, MOST_PARTITIONS)
        if (wanted or 0) >= partitions:
            raise Refusal(
                Reason.MALFORMED, f"there is no partition {wanted}: they are 0 to {partitions - 1}"
            )
        placed = self._partitions.get(underlying)
        if placed is not None:
            if wanted is not None and wanted != placed:
                raise Refusal(
                    Reason.NOT_PERMITTED, f"{underlying} is in partition {placed}, for good"
                )
            return placed
        if wanted is not None:
            return wanted
        return min([(self._loads.get(each, 0), each) for each in range(partitions)])[1]
