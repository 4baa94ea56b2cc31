"""Phlox: an options exchange that follows the rulebook of Nasdaq PHLX."""
