"""A pytest plugin, for those who name it: `pytest_plugins = ["phlox.lab.testing"]`.

See docs/examples.md. Nothing else in Phlox imports this package, or pytest.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from phlox.lab.testing.sandbox import Sandbox


@pytest.fixture
def phlox() -> Iterator["Sandbox"]:
    """An open exchange of the test's own, on virtual time."""
    # Only a test that asks for the exchange pays for importing it.
    from phlox.lab.testing.sandbox import Sandbox

    with Sandbox() as sandbox:
        yield sandbox
