"""The Floor Based Management System: how its parts fit."""

from phlox.engine.book.desk import Desk
from phlox.engine.complex.legging import Leggings
from phlox.engine.complex.trades import Trades
from phlox.engine.floor.crossing import Crossing
from phlox.engine.floor.fills import Fills
from phlox.engine.floor.records import Records
from phlox.engine.floor.snapshots import Snapshots
from phlox.engine.floor.tickets import Tickets
from phlox.engine.journal import Journal
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Members
from phlox.engine.trading.executions import Executions
from phlox.engine.trading.intake import Intake
from phlox.engine.trading.matcher import Matcher
from phlox.engine.trading.orders import Orders


class Fbms:
    def __init__(
        self,
        journal: Journal,
        members: Members,
        listings: Listings,
        desk: Desk,
        intake: Intake,
        orders: Orders,
        matcher: Matcher,
        leggings: Leggings,
        executions: Executions,
        trades: Trades,
    ) -> None:
        self.records = records = Records(journal)
        self.tickets = Tickets(journal, members, listings, desk, intake, orders)
        self.snapshots = snapshots = Snapshots(journal, listings, intake, records)
        self.fills = fills = Fills(journal, listings, desk, executions, trades, records)
        self.crossing = Crossing(
            journal, members, desk, intake, matcher, leggings, records, snapshots, fills
        )
