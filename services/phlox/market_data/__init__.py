"""Market data: TOPO, PHLX Orders and Depth of Market (Options 3, Section 23)."""
