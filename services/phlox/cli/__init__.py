"""The `phlox` command: argument parsing and printing only."""
