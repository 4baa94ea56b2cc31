"""From a partition's event records to the messages of its binary feeds, without I/O.

The same tables and the same records always give the same bytes. docs/feed-messages.md says what is
sent when. A change to what is sent must raise `tables.VERSION`.
"""
