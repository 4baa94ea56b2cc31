"""What is varied, and how much of it is run."""

from dataclasses import dataclass
from typing import NamedTuple

from phlox.lab.cluster.layout import MOST_INSTANCES, MOST_PARTITIONS
from phlox.runtime.errors import BadInput, check_range

EVEN, HOT = SPREADS = ("even", "hot")
HOT_UNDERLYINGS = 3
HOT_PERCENT = 80
MOST_UNDERLYINGS = 1_000
MOST_SIZES = 12
LONGEST_LABEL = 60


class Workload(NamedTuple):
    underlyings: int
    spread: str

    def __str__(self) -> str:
        if self.underlyings == 1:
            return "1 underlying"
        hot = f"{HOT_UNDERLYINGS} hot" if self.spread == HOT else EVEN
        return f"{self.underlyings} underlyings, {hot}"

    def weights(self) -> list[float]:
        hot = HOT_UNDERLYINGS if self.spread == HOT else 0
        cold = [(100 - HOT_PERCENT) / (self.underlyings - hot)] * (self.underlyings - hot)
        return [HOT_PERCENT / HOT_UNDERLYINGS] * hot + cold

    def turns(self, count: int) -> list[int]:
        """The underlying of each of so many turns. They rotate, so the shares are exact."""
        if self.spread == EVEN:
            return [turn % self.underlyings for turn in range(count)]
        turns, hot = [], 0
        for turn in range(count):
            if 100 * hot <= HOT_PERCENT * turn:
                turns.append(hot % HOT_UNDERLYINGS)
                hot += 1
            else:
                cold = self.underlyings - HOT_UNDERLYINGS
                turns.append(HOT_UNDERLYINGS + (turn - hot) % cold)
        return turns


@dataclass(frozen=True)
class Plan:
    """On a deployment, `shards` and `replicas` say what is there, if they say anything."""

    label: str = "local"
    shards: tuple[int, ...] = (1, 2, 4, 8)
    replicas: tuple[int, ...] = (1, 2, 4)
    underlyings: tuple[int, ...] = (1, 32)
    spreads: tuple[str, ...] = SPREADS
    partitions: int = 8
    quotes: int = 600_000
    repeats: int = 3
    rate: int = 5_000
    seconds: float = 3

    def __post_init__(self) -> None:
        if not (self.label.strip() and self.label.isprintable()) or self.label[LONGEST_LABEL:]:
            raise BadInput(
                f"a label is 1 to {LONGEST_LABEL} printable characters, not {self.label[:80]!r}"
            )
        for option, values, least, most in (
            ("--shards", self.shards, 1, 10_000),
            ("--replicas", self.replicas, 1, 10_000),
            ("--underlyings", self.underlyings, 1, MOST_UNDERLYINGS),
            ("--partitions", [self.partitions], 1, MOST_PARTITIONS),
            ("--quotes", [self.quotes], 1_000, 10_000_000),
            ("--repeats", [self.repeats], 1, 100),
            ("--rate", [self.rate], 1_000, 1_000_000),
            ("--seconds", [self.seconds], 0.5, 600),
        ):
            for value in values:
                check_range(option, value, least, most)
        for spread in self.spreads:
            if spread not in SPREADS:
                raise BadInput(f"--spread is {EVEN}, {HOT} or both, not {spread[:40]!r}")
        if not self.underlyings or not self.spreads:
            raise BadInput("--underlyings and --spread each need at least one value")
        if len(set(self.underlyings)) > MOST_SIZES:
            raise BadInput(f"--underlyings takes up to {MOST_SIZES} numbers")
        if not self.workloads():
            raise BadInput(f"--spread {HOT} needs more than {HOT_UNDERLYINGS} underlyings")

    def check_local(self) -> None:
        if not self.shards and not self.replicas:
            raise BadInput("with neither --shards nor --replicas, there is nothing to measure")
        check_range("--shards", max(self.shards, default=1), 1, MOST_INSTANCES)
        # One more order-entry replica is started, to serve nobody.
        check_range("--replicas", max(self.replicas, default=1), 1, MOST_INSTANCES - 1)
        if (most := max(self.shards + self.replicas)) > self.partitions:
            raise BadInput(f"{most} processes cannot share --partitions {self.partitions}")

    def check_deployment(self) -> None:
        if len(self.shards) > 1 or len(self.replicas) > 1:
            raise BadInput(
                "a deployment is measured as it is: --shards and --replicas may each give one"
                " number, to say what it has. Rescale it, and run again with --append"
            )

    @property
    def fewer_quotes(self) -> int:
        """For the runs that no ratio comes from."""
        return self.quotes // 3

    def workloads(self) -> list[Workload]:
        """The widest comes first, even before hot."""
        return [
            Workload(count, spread)
            for count in sorted(set(self.underlyings), reverse=True)
            for spread in SPREADS
            if spread in self.spreads and (spread == EVEN or count > HOT_UNDERLYINGS)
        ]
