"""Whose quotes are removed, from the statuses in the store."""

from collections.abc import Sequence

from google.protobuf import json_format

from phlox.api.log_pb2 import MultiTriggerStatus, QuotingStatus
from phlox.api.reference_pb2 import MarketMaker
from phlox.api.risk_pb2 import Removal
from phlox.api.terms_pb2 import REASON_MULTI_TRIGGER
from phlox.engine.protections.triggers import removal_text
from phlox.risk.mirror import Mirror, quoting_key
from phlox.risk.windows import Target
from phlox.runtime.codec.decoders import decode_multi_trigger_status


async def removals(mirror: Mirror, makers: Sequence[MarketMaker]) -> list[Removal]:
    targets = dict.fromkeys(target for maker in makers for target in _targets(maker))
    quoting, triggers = await mirror.read(
        [quoting_key(maker.badge) for maker in makers], [target.key for target in targets]
    )
    found = _in_one_underlying(quoting) + _in_every_underlying(triggers, makers)
    return sorted(found, key=lambda each: (each.badge, each.underlying, each.group))


def _targets(maker: MarketMaker) -> list[Target]:
    return [Target(badge=maker.badge), *([Target(group=maker.group)] if maker.group else [])]


def _in_one_underlying(values: list[str]) -> list[Removal]:
    return [
        Removal(
            badge=status.badge,
            underlying=status.underlying,
            reason=status.removed_for,
            text=status.text,
            time_ms=status.time_ms,
        )
        for status in (json_format.Parse(value, QuotingStatus()) for value in values)
        if status.removed_for
    ]


def _in_every_underlying(values: list[str], makers: Sequence[MarketMaker]) -> list[Removal]:
    """Any partition counts, so that a re-entry which reached only some of them shows."""
    statuses = [json_format.Parse(value, MultiTriggerStatus()) for value in values]
    earliest: dict[Target, MultiTriggerStatus] = {}
    for status in sorted(statuses, key=lambda each: each.time_ms):
        if status.removed:
            earliest.setdefault(Target(status.badge, status.group), status)
    return [
        Removal(
            badge=maker.badge,
            group=target.group,
            reason=REASON_MULTI_TRIGGER,
            text=removal_text(decode_multi_trigger_status(earliest[target])),
            time_ms=earliest[target].time_ms,
        )
        for maker in makers
        for target in _targets(maker)
        if target in earliest
    ]
