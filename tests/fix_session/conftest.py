import pytest

from phlox.order_entry import service
from tests.support.fix_sessions import Bids


@pytest.fixture(autouse=True)
def bids(monkeypatch):
    """These tests are of the session alone."""
    monkeypatch.setattr(service, "APPLICATION", Bids)
