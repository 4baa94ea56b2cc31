"""Sending one command, and waiting for the event that answers it."""

import asyncio
from collections import Counter
from collections.abc import Sequence

from grpc import StatusCode

from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import SubmitResponse
from phlox.api.reports_pb2 import Report
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.chain import Events
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.rpc.guard import Failure

ANSWER_SECONDS = 20
MOST_WAITING = 20_000
# So that one member's flood leaves room for the others.
MOST_WAITING_PER_SENDER = 5_000
UNKNOWN = "the outcome is unknown, and it is safe to send the same command again"

_Waiters = dict[tuple[int, int], list[asyncio.Future[SubmitResponse]]]


class Answers:
    def __init__(self, follower: Follower, writer: CommandWriter) -> None:
        self._writer = writer
        # By sender, and then by partition and request.
        self._waiting: dict[str, _Waiters] = {}
        self._count = 0
        self._counts: Counter[str] = Counter()
        follower.on_events.append(self._take)

    async def ask(self, partition: int, sender: str, command: Command) -> SubmitResponse:
        is_crowded = self._count >= MOST_WAITING or self._writer.is_full
        if is_crowded or self._counts[sender] >= MOST_WAITING_PER_SENDER:
            raise Failure(StatusCode.RESOURCE_EXHAUSTED, "too many commands await their answers")
        future: asyncio.Future[SubmitResponse] = asyncio.get_running_loop().create_future()
        waiters, key = self._waiting.setdefault(sender, {}), (partition, command.request)
        waiters.setdefault(key, []).append(future)
        self._count += 1
        self._counts[sender] += 1
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                await self._writer.submit(partition, sender, [command])
                return await future
        except TimeoutError:
            raise Failure(StatusCode.DEADLINE_EXCEEDED, f"no shard answered: {UNKNOWN}") from None
        except Unavailable as error:
            raise Unavailable(f"{error}: {UNKNOWN}") from None
        finally:
            self._count -= 1
            self._counts[sender] -= 1
            waiters[key].remove(future)
            if not waiters[key]:
                del waiters[key]

    def _take(self, events: Events) -> None:
        if not self._count:
            return
        for member in events.members:
            if waiters := self._waiting.get(member):
                _answer(waiters, events, events.reports(member))


def _answer(waiters: _Waiters, events: Events, reports: Sequence[Report]) -> None:
    caused: dict[int, list[Report]] = {}
    current = None
    for report in reports:
        if report.answer:
            # A repeat in the same record has an answer of its own, and the first is the true one.
            is_first = report.request not in caused
            wanted = is_first and (events.partition, report.request) in waiters
            current = caused.setdefault(report.request, []) if wanted else None
        if current is not None and report.request in caused:
            current.append(report)
    cursors = [events.position.cursor(events.partition)]
    for request, own in caused.items():
        for future in waiters[events.partition, request]:
            if not future.done():
                future.set_result(SubmitResponse(reports=own, cursors=cursors))
