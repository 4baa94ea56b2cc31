"""The exchange as local processes on Apache Kafka and Redis, without Docker."""

from phlox.lab.cluster.layout import Layout
from phlox.lab.cluster.local import LocalCluster
from phlox.lab.cluster.node import Health, Node, Status
from phlox.lab.cluster.ports import free_base_port
from phlox.lab.cluster.state import Tokens

__all__ = ["Health", "Layout", "LocalCluster", "Node", "Status", "Tokens", "free_base_port"]
