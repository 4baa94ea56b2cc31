"""The partitioned log that connects the services: Kafka, or the same in memory."""

from phlox.runtime.bus.base import Appended, Bus, Record, Topic

__all__ = ["Appended", "Bus", "Record", "Topic"]
