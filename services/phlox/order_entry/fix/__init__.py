"""FIX 4.4 and 4.2 as a front end of order entry. See docs/fix.md."""
