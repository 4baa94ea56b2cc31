"""The risk monitor: the Multi-Trigger, and whose quotes are removed where and why."""
