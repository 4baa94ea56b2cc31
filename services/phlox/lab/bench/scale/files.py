"""The folder that holds the CSV file and the report."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from phlox.lab.bench.scale.report import render
from phlox.lab.bench.scale.rows import Row, read_csv, to_csv
from phlox.runtime.errors import BadInput, PhloxError


class Files:
    """What would keep the results from being written is told now, before the run."""

    def __init__(self, folder: Path, appends: bool) -> None:
        self.csv, self.report = folder / "scale.csv", folder / "scale.html"
        self._previous = folder / "scale.previous.csv"
        self._appends = appends
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise BadInput(f"cannot write in {str(folder)!r}: {error.strerror}") from None
        for path in (self.csv, self.report, self._previous):
            if path.is_dir():
                raise BadInput(f"cannot write {str(path)!r}: it is a directory")
        self._earlier()

    def write(self, rows: Sequence[Row]) -> None:
        """Runs that are not added to move aside, since a deployment's may be hard to repeat."""
        rows = [*self._earlier(), *rows]
        try:
            draft = self.csv.with_suffix(".draft")
            draft.write_text(to_csv(rows), encoding="utf-8")
            if self.csv.exists() and not self._appends:
                self.csv.replace(self._previous)
            draft.replace(self.csv)
            self.report.write_text(render(rows), encoding="utf-8")
        except OSError as error:
            raise PhloxError(f"cannot write in {self.csv.parent}: {error.strerror}") from None

    def _earlier(self) -> list[Row]:
        return read_csv(self.csv) if self._appends and self.csv.exists() else []
