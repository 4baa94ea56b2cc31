"""Market data: TOPO, PHLX Orders and Depth of Market (Options 3, Section 23).

`feed` and `picture` serve them by gRPC. For the binary feeds, `translation` makes the messages,
`channels` keeps them by number, and `transport` sends them.
"""
