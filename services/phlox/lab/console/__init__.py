"""The console: a web page that is a client of the exchange. See docs/console.md."""

from phlox.lab.console.web import serving

__all__ = ["serving"]
