"""What all of a replica's calls share. It has no state but what comes from the log."""

from random import Random

from phlox.order_entry.admission import Admission
from phlox.runtime.bus import Bus
from phlox.runtime.directory import Directory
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
