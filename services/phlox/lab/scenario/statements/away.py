"""The away markets: their quotes, and what they do with routed orders."""

from phlox.api.away_markets_pb2 import Conduct
from phlox.lab.away.service import LONGEST_DELAY_MS
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.quotes import read_quote
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words


def _away(words: Words, declared: Declared) -> Action:
    name = words.take("venue", declared.a_venue)
    quote = read_quote(words, declared)

    async def run(stage: Stage) -> None:
        names = stage.names
        venue, class_name = names.venues[name], declared.series[quote.symbol].class_name
        sequence = await stage.away.quote(
            venue, [quote._replace(symbol=names.symbol(quote.symbol))]
        )
        stage.away_sequences.setdefault(names.classes[class_name], {})[venue] = sequence

    return run


def _venue(words: Words, declared: Declared) -> Action:
    name = words.take("venue", declared.a_venue)
    options = words.options(
        {
            "refuse": None,
            "fade": notation.percent,
            "pieces": notation.number,
            "delay": delay,
        }
    )
    fade_percent, delay_ms = options.get("fade", 0), options.get("delay", 0)
    if fade_percent > 100:
        raise ValueError("a venue can fade by at most 100%")
    declared.scripted_venues.add(name)

    async def run(stage: Stage) -> None:
        venue = stage.names.venues[name]
        conduct = Conduct(
            refusal_percent=100 if "refuse" in options else 0,
            fade_percent=fade_percent,
            piece_size=options.get("pieces", 0),
            delay_ms=delay_ms * stage.stretch,
        )
        await stage.away.quote(venue, [], conduct)
        (stage.delaying_venues.add if delay_ms else stage.delaying_venues.discard)(venue)

    return run


def delay(word: str) -> int:
    if (delay_ms := notation.time_ms(word)) > LONGEST_DELAY_MS:
        raise ValueError(f"a delay is at most {LONGEST_DELAY_MS // 1_000}s")
    return delay_ms


STATEMENTS = (
    Statement("away", "VENUE SERIES 10x1.00 1.10x10", _away),
    Statement("venue", "VENUE [refuse] [fade=PERCENT] [pieces=N] [delay=50ms]", _venue),
)
