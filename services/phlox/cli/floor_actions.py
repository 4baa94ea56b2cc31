"""What the actions of `phlox floor` share."""

import argparse
from typing import NamedTuple

from phlox.client import Client


class Job(NamedTuple):
    client: Client
    args: argparse.Namespace
