"""What a replica's calls and FIX sessions share. All that it knows comes from the log."""

from random import Random

from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.engine.refusal import Refusal
from phlox.order_entry.admission import Admission, is_unlisted
from phlox.order_entry.answers import Answers
from phlox.order_entry.broadcasts import Broadcasts
from phlox.runtime.bus import Bus
from phlox.runtime.directory import Caller, Directory
from phlox.runtime.limits import Backlog, Rate
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.log.subscription import Subscribers
from phlox.runtime.settings import Settings

MOST_UNANSWERED_PER_MEMBER = 20_000


class Gateway:
    def __init__(self, bus: Bus, settings: Settings, random: Random) -> None:
        self.follower = Follower(bus)
        self.directory = Directory(self.follower, settings)
        self.admission = Admission(self.directory, random)
        self.writer = CommandWriter(bus)
        self.answers = Answers(self.follower, self.writer)
        self.broadcasts = Broadcasts(self.answers, self.admission, bus.partitions)
        self.subscribers = Subscribers(
            self.follower, lambda events: events.members, settings.member_streams
        )
        self.rate = Rate("commands", settings.member_rate)
        self.backlog = Backlog(MOST_UNANSWERED_PER_MEMBER)

    async def broadcast(self, caller: Caller, command: Command) -> Report:
        """Sends a command that is for every partition, and returns its answer. Raises Refusal."""
        self.admission.admit(caller, command)
        return (await self.broadcasts.send(caller.name, command)).reports[0]

    async def admit_all(
        self, caller: Caller, commands: list[Command], is_sound: bool = False
    ) -> list[int | Refusal]:
        """Each one's partition, or why it is refused."""
        admit = self.admission.admit_to_stream
        outcomes = [admit(caller, command, is_sound) for command in commands]
        if not any(map(is_unlisted, set(outcomes))):
            return outcomes
        await self.follower.sync()
        return [
            admit(caller, command, is_sound) if is_unlisted(outcome) else outcome
            for command, outcome in zip(commands, outcomes, strict=True)
        ]
