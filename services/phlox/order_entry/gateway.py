"""What all of a replica's calls share. It has no state but what comes from the log."""

from random import Random

from phlox.api.commands_pb2 import Command
from phlox.engine.refusal import Refusal
from phlox.order_entry.admission import Admission, is_unlisted
from phlox.runtime.bus import Bus
from phlox.runtime.directory import Caller, Directory
from phlox.runtime.limits import Backlog, Rate
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.settings import Settings

MOST_UNANSWERED_PER_MEMBER = 20_000


class Gateway:
    def __init__(self, bus: Bus, settings: Settings, random: Random) -> None:
        self.follower = Follower(bus)
        self.directory = Directory(self.follower, settings)
        self.admission = Admission(self.directory, random)
        self.writer = CommandWriter(bus)
        self.rate = Rate("commands", settings.member_rate)
        self.backlog = Backlog(MOST_UNANSWERED_PER_MEMBER)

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
