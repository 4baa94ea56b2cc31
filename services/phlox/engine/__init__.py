"""The rulebook: commands in, events out. No I/O, clock, thread, protobuf or Kafka."""
