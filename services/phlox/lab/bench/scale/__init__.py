"""The horizontal-scale experiment: more shards, more replicas, and even or hot underlyings."""
