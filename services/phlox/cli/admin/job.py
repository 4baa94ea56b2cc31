"""What each action of `phlox admin` is given."""

import argparse
from typing import NamedTuple

from phlox.client import Staff
from phlox.lab.access import Access


class Job(NamedTuple):
    access: Access
    staff: Staff
    args: argparse.Namespace
