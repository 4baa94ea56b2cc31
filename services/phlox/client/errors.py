"""What can go wrong for a caller."""

from grpc import StatusCode

from phlox.api import reports_pb2
from phlox.runtime.errors import PhloxError


class Rejected(PhloxError):
    """The exchange answered no, and the command changed nothing."""

    def __init__(self, report: reports_pb2.Rejected) -> None:
        super().__init__(report.text)
        self.report = report
        self.reason = report.reason


class Unknown(PhloxError):
    """No answer came in time. The command may have been carried out, or may yet be."""


class LeaseLost(PhloxError):
    """A heartbeat was refused, so the lease runs out. Unanswered commands may have been taken."""


class CallFailed(PhloxError):
    """A service ended the call for a reason that trying again will not cure."""

    def __init__(self, code: StatusCode, text: str) -> None:
        super().__init__(f"{code.name}: {text}")
        self.code = code
