"""The mechanisms of one partition, each given only those below it."""

from phlox.engine.book.desk import Desk
from phlox.engine.book.feeds import Feeds
from phlox.engine.journal import Journal
from phlox.engine.messages import Done
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.reference.changes import Changes
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Members
from phlox.engine.reference.register import Register
from phlox.engine.routing.find import Find
from phlox.engine.routing.repricing import Repricing
from phlox.engine.routing.routes import Routes
from phlox.engine.timers import Timers
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.day import TradingDay
from phlox.engine.trading.executions import Executions
from phlox.engine.trading.matcher import Matcher
from phlox.engine.trading.orders import Orders
from phlox.engine.trading.quotes import Quotes


class Parts:
    def __init__(self) -> None:
        self.journal = journal = Journal()
        self.timers = timers = Timers(journal)
        self.members = members = Members()
        self.listings = listings = Listings()
        self.register = Register()
        # By sender, the answers to recent commands that have only a request and a checksum.
        self.answers: dict[str, dict[tuple[int, int], Done]] = {}

        self.feeds = feeds = Feeds(journal)
        desk = Desk(journal, feeds)
        adjustments = Adjustments(journal, desk)
        matcher = Matcher(desk, Executions(journal, desk, adjustments))

        self.repricing = repricing = Repricing(desk, matcher)
        self.routes = routes = Routes(journal, desk, matcher, repricing)
        self.find = find = Find(timers, desk, matcher, repricing, routes)
        arrival = Arrival(desk, matcher, repricing, find)

        self.orders = Orders(journal, members, listings, desk, arrival)
        self.quotes = Quotes(journal, listings, desk, adjustments, arrival)
        self.changes = changes = Changes(
            journal, members, listings, feeds, desk, adjustments, routes
        )
        self.day = TradingDay(
            journal, members, listings, feeds, desk, adjustments, arrival, changes
        )
