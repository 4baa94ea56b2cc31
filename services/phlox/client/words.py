"""The API's enums as words: `CAPACITY.value("firm")`, `REASON.word(report.reason)`."""

from typing import Any

from phlox.api import floor_pb2, outcry_pb2, reference_pb2, terms_pb2


class Words:
    """An enum of the API, and its values as words: CAPACITY_BROKER_DEALER is "broker-dealer"."""

    def __init__(self, enum: Any) -> None:
        prefix = enum.Name(0).removesuffix("UNSPECIFIED")
        self._name = prefix.lower().replace("_", " ").strip()
        self._values = {
            name.removeprefix(prefix).lower().replace("_", "-"): value
            for name, value in enum.items()
            if value
        }
        self._words: dict[int, str] = {value: word for word, value in self._values.items()}

    def value(self, word: str) -> Any:
        if word not in self._values:
            raise ValueError(f"{word!r} is not a {self._name}: use {', '.join(self._values)}")
        return self._values[word]

    def word(self, value: int) -> str:
        """Empty for an unspecified value, and for one that is newer than this client."""
        return self._words.get(value, "")


CAPACITY = Words(terms_pb2.Capacity)
COMPLEX_AUCTION = Words(terms_pb2.ComplexAuction)
CROSS_KIND = Words(floor_pb2.CrossKind)
ENDING = Words(terms_pb2.Ending)
FLEX_PHASE = Words(outcry_pb2.FlexPhase)
HEDGE_KIND = Words(floor_pb2.HedgeKind)
INCREMENTS = Words(reference_pb2.Increments)
LIQUIDITY = Words(terms_pb2.Liquidity)
MAKER_KIND = Words(reference_pb2.MakerKind)
MECHANISM = Words(terms_pb2.Mechanism)
ORDER_TYPE = Words(terms_pb2.OrderType)
PAUSE = Words(terms_pb2.Pause)
POSITION = Words(terms_pb2.Position)
PRODUCT = Words(reference_pb2.Product)
REASON = Words(terms_pb2.Reason)
ROUTING = Words(terms_pb2.Routing)
RULE = Words(terms_pb2.Rule)
SHORT_SALE = Words(terms_pb2.ShortSale)
SIDE = Words(terms_pb2.Side)
STATUS = Words(terms_pb2.Status)
TIME_IN_FORCE = Words(terms_pb2.TimeInForce)
TRADE_CONDITION = Words(terms_pb2.TradeCondition)
TRADING_STATE = Words(terms_pb2.TradingState)
