"""The mechanisms of one partition, each given only those made before it."""

from phlox.engine.auctions.crosses import Crosses
from phlox.engine.auctions.notices import Notices
from phlox.engine.auctions.process import Auctions
from phlox.engine.auctions.strategy_trades import StrategyTrades
from phlox.engine.book.desk import Desk
from phlox.engine.book.feeds import Feeds
from phlox.engine.complex.calls import Calls
from phlox.engine.complex.cbook import Cbook
from phlox.engine.complex.entry import Entry
from phlox.engine.complex.legging import Leggings
from phlox.engine.complex.legs import Legs
from phlox.engine.complex.settlement import Settlement
from phlox.engine.complex.strategies import Strategies
from phlox.engine.complex.trades import Trades
from phlox.engine.complex.watch import Watch
from phlox.engine.floor.crossing import Crossing
from phlox.engine.floor.fills import Fills
from phlox.engine.floor.records import Records
from phlox.engine.floor.snapshots import Snapshots
from phlox.engine.floor.tickets import Tickets
from phlox.engine.journal import Journal
from phlox.engine.messages import Done
from phlox.engine.off_book.cabinet import Cabinet
from phlox.engine.off_book.flex import Flex
from phlox.engine.off_book.outcry import Outcry
from phlox.engine.opening.execution import Opener
from phlox.engine.opening.process import OpeningProcess
from phlox.engine.opening.states import States
from phlox.engine.protections.adjustments import Adjustments
from phlox.engine.protections.clearing import Clearing
from phlox.engine.protections.kill_switch import KillSwitches
from phlox.engine.protections.leases import Leases
from phlox.engine.protections.multi_trigger import MultiTrigger
from phlox.engine.protections.scopes import Removals
from phlox.engine.protections.triggers import Triggers
from phlox.engine.reference.changes import Changes
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Members
from phlox.engine.reference.register import Register
from phlox.engine.routing.repricing import Repricing
from phlox.engine.routing.routes import Routes
from phlox.engine.timers import Timers
from phlox.engine.trading.aftermath import Aftermath
from phlox.engine.trading.arrival import Arrival
from phlox.engine.trading.day import TradingDay
from phlox.engine.trading.executions import Executions
from phlox.engine.trading.intake import Intake
from phlox.engine.trading.matcher import Matcher
from phlox.engine.trading.officials import Officials
from phlox.engine.trading.orders import Orders
from phlox.engine.trading.quotes import Quotes
from phlox.engine.trading.stops import Stops
from phlox.engine.trading.working import Working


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
        self.desk = desk = Desk(journal, feeds)

        self.triggers = triggers = Triggers(journal)
        adjustments = Adjustments(journal, desk, triggers)
        clearing, removals = Clearing(journal, members), Removals(desk, adjustments)
        self.multi_trigger = MultiTrigger(
            journal, members, listings, triggers, adjustments, clearing
        )
        self.kill_switches = KillSwitches(members, removals, clearing)
        self.leases = Leases(journal, timers, removals)

        executions = Executions(journal, desk, adjustments)
        trades = Trades(journal, desk, executions, adjustments)
        self.leggings = leggings = Leggings(journal, timers, desk, executions, trades)
        matcher = Matcher(desk, executions, adjustments, leggings)
        self.routes = routes = Routes(journal, desk)
        self.working = working = Working(timers, desk, matcher, Repricing(desk), routes)
        self.arrival = arrival = Arrival(desk, matcher, working)

        self.settlement = settlement = Settlement(journal, desk, trades, adjustments)
        legs, notices = Legs(journal, trades, leggings), Notices(journal, members)
        cbook = Cbook(legs, settlement, adjustments)
        strategy_trades = StrategyTrades(legs, settlement)
        self.calls = calls = Calls(journal, timers, desk, cbook, notices)
        self.auctions = auctions = Auctions(
            journal, timers, notices, desk, executions, strategy_trades, adjustments
        )
        self.strategies = strategies = Strategies(
            journal, timers, listings, feeds, desk, leggings, settlement, calls, auctions
        )
        intake = Intake(journal)
        self.crosses = Crosses(
            journal,
            members,
            listings,
            desk,
            intake,
            executions,
            auctions,
            strategies,
            strategy_trades,
            leggings,
        )

        opener = Opener(desk, executions, routes, arrival)
        self.opening = opening = OpeningProcess(journal, timers, opener)
        self.states = states = States(journal, timers, listings, desk, routes, opener, strategies)
        stops = Stops(journal, desk, arrival)
        watch = Watch(desk, strategies, cbook, leggings, auctions)
        self.aftermath = aftermath = Aftermath(
            desk, matcher, working, arrival, stops, opening, auctions, watch
        )

        self.quotes = quotes = Quotes(
            journal, listings, desk, adjustments, triggers, arrival, aftermath
        )
        entry = Entry(journal, desk, strategies, cbook, calls)
        self.orders = Orders(journal, members, listings, desk, intake, arrival, quotes, entry)

        self.floor_records = records = Records(journal)
        self.tickets = Tickets(journal, members, listings, desk, intake, self.orders)
        self.floor_snapshots = snapshots = Snapshots(journal, listings, intake, records)
        self.floor_fills = fills = Fills(journal, listings, desk, executions, trades, records)
        self.crossing = Crossing(
            journal, members, desk, intake, matcher, leggings, records, snapshots, fills
        )
        outcry = Outcry(journal, members, listings, intake)
        self.cabinet, self.flex = Cabinet(outcry), Flex(outcry, timers)

        self.changes = changes = Changes(
            journal, members, listings, feeds, desk, adjustments, triggers, routes, strategies
        )
        self.day = TradingDay(
            journal,
            members,
            listings,
            desk,
            adjustments,
            strategies,
            states,
            changes,
            self.cabinet,
            self.flex,
            records,
        )
        self.officials = Officials(journal, members, listings, desk)
