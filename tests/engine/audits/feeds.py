"""A reader of the encoded feeds has the same book as the engine (Options 3, Section 23)."""

from phlox.engine import messages as m
from phlox.engine.prices import is_market
from tests.engine.audits.ledger import Audit, legging_orders
from tests.engine.legs import side_of
from tests.engine.runs import encoded
from tests.engine.subscriber import Subscriber


class Feeds(Audit):
    def __init__(self, engine):
        super().__init__(engine)
        self.subscriber = Subscriber()

    def hear(self, command, events):
        subscriber = self.subscriber
        records = [subscriber.read(value) for value in encoded(events)]
        reports = [each for record in records for each in record.reports]
        assert sum(len(each.reports) for each in reports) == sum(
            isinstance(event, m.Report) for event in events
        )
        listed = self.engine.parts.listings.series.values()
        book = [order for each in listed for order in each.orders() + each.all_or_none_orders()]
        book = [each for each in book if not (each.id and each.quoter)]
        orders = [each for each in book if each.quote is None]
        exposed = {(o.ref, _public(o.price), o.size) for o in orders if o.price != o.shown}
        leggings = _as_shown(legging_orders(self.engine))
        assert subscriber.depth() == _as_shown(book) | leggings
        assert subscriber.orders("orders") == _as_shown(orders) | leggings
        assert subscriber.legging_refs() == {each.ref for each in legging_orders(self.engine)}
        assert subscriber.exposures("orders") == subscriber.exposures("depth") == exposed
        assert subscriber.tops() == subscriber.tops_of_depth()
        strategies = self.engine.parts.listings.strategies
        assert subscriber.strategies() == {key: each.state for key, each in strategies.items()}
        cbook = [order for each in strategies.values() for order in each.orders()]
        public = [each for each in cbook if not each.quoter and not each.is_response]
        assert subscriber.cbook() == _as_shown(public)


def _public(price):
    return 0 if is_market(price) else price


def _as_shown(orders):
    return {(o.series.symbol, o.ref, side_of(o.sign), _public(o.shown), o.size) for o in orders}
