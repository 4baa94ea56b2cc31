"""What `phlox load` and `phlox verify` share."""

import argparse
from pathlib import Path

from phlox.lab.load.target import DEFAULT_DIRECTORY


def add_directory(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dir",
        type=Path,
        help="a local cluster's directory (default: the exchange that the PHLOX_* variables name,"
        f" or else {DEFAULT_DIRECTORY})",
    )
