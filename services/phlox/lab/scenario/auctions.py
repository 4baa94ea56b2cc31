"""Auctions, as their Initiating Members are told of them."""

from collections.abc import Iterator

from phlox.api import reports_pb2 as reports
from phlox.client.words import ENDING, MECHANISM
from phlox.engine.prices import dollars
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names


class Auctions:
    def __init__(self, names: Names) -> None:
        self._names = names
        # By the id of either order.
        self.endings: dict[str, str] = {}
        self._contras: dict[str, str] = {}

    def began(self, report: reports.AuctionBegan) -> Iterator[Event]:
        id, contra = map(self._names.ids.back, (report.agency_id, report.contra_id))
        self._contras[id] = contra
        fields = {"id": id, "contra": contra, "instrument": self._names.series(report.symbol)}
        fields |= {"mechanism": MECHANISM.word(report.mechanism)}
        fields["stop"] = dollars(report.stop_price)
        yield Event("auction-began", fields, f"{id}'s auction begins")

    def ended(self, report: reports.AuctionEnded) -> Iterator[Event]:
        id, ending = self._names.ids.back(report.agency_id), ENDING.word(report.ending)
        self.endings[id] = self.endings[self._contras[id]] = ending
        fields = {"id": id, "instrument": self._names.series(report.symbol), "ending": ending}
        yield Event("auction-ended", fields, f"{id}'s auction ends")
