"""Messages as tests write them: "11=a|54=1"."""

from phlox.order_entry.fix.message import Message
from tests.support.exchange import CALL
from tests.support.spreads import HIGH

VERTICAL_LEGS = f"555=2|600={CALL}|623=1|624=1|654=low|600={HIGH}|623=1|624=2|654=high"
BUY_WRITE_LEGS = f"555=2|600={CALL}|623=1|624=2|600=XYZ|609=CS|623=100|624=1"


def fields_of(text):
    pairs = (pair.split("=", 1) for pair in text.split("|") if pair)
    return [(int(tag), value) for tag, value in pairs]


def message(type, text):
    return Message(type, fields_of(text))


def order(id, changes=""):
    """A customer's bid for ten at 1.00, but for the changes. An empty value removes its tag."""
    terms = dict(fields_of(f"11={id}|55={CALL}|54=1|38=10|40=2|44=1.00|20001=C|{changes}"))
    return "|".join(f"{tag}={value}" for tag, value in terms.items() if value)


def multileg(id, legs, changes=""):
    return f"{order(id, f'55=|20001=F|{changes}')}|{legs}"


def cross(id, terms, *sides):
    """Each side is its Side, OrderQty and capacity, as "1 10 C". Its id is `id` and a number."""
    entries = [
        "54={1}|11={0}|38={2}|20001={3}".format(f"{id}{number}", *side.split())
        for number, side in enumerate(sides)
    ]
    return "|".join([f"548={id}|549=1|550=0|552={len(sides)}", *entries, terms])


def has(found, text):
    """An empty value says that the tag is absent."""
    wanted = fields_of(text)
    return all((found.type if tag == 35 else found.get(tag)) == value for tag, value in wanted)


def expect(messages, *texts):
    """Exactly these, in this order."""
    assert len(messages) == len(texts), messages
    for found, text in zip(messages, texts, strict=True):
        assert has(found, text), f"{found} lacks {text}"
