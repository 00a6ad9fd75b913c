"""A sweep's folder. Each run's own record is the truth, and results.csv is written from those."""

import json
from pathlib import Path
from typing import Any

from gpu_aco.model.errors import require_format
from gpu_aco.output.atomic import write_file
from gpu_aco.output.csv_text import csv_bytes
from gpu_aco.sweeps.spec import Job, Spec

FORMAT = 1
FIGURES = (
    "total_cost", "f1", "f2", "f3", "f4", "seconds", "backend",
    "lower_bound", "gap_percent", "trucks", "unplanned", "iterations", "device",
)  # fmt: skip


class Results:
    def __init__(self, spec: Spec, folder: Path) -> None:
        self.spec, self.folder, self.added = spec, folder, 0
        self.columns = ("case", "seed", *spec.grid, "status", *FIGURES, "plan", "message")
        self._records = {job.name: record for job in spec.jobs if (record := self._stored(job))}

    def _stored(self, job: Job) -> dict[str, Any] | None:
        path = self.folder / "runs" / job.name / "result.json"
        try:
            record = json.loads(path.read_bytes())
            version, status = record["format"], record["status"]
        except (OSError, ValueError, KeyError, TypeError):  # a damaged record is a missing run
            return None
        require_format(path, version, FORMAT)
        return record if status != "ok" or path.with_name("plan.json").exists() else None

    def extend(self, jobs: list[Job]) -> None:
        """With runs that a tuning has come to."""
        known = {job.name for job in self.spec.jobs}
        self.spec.jobs += (new := list({job.name: job for job in jobs if job.name not in known}.values()))
        self._records |= {job.name: record for job in new if (record := self._stored(job))}

    def figures(self, job: Job) -> dict[str, Any] | None:
        """None unless it has run well."""
        return record if (record := self._records.get(job.name, {})).get("status") == "ok" else None

    def to_do(self) -> list[Job]:
        return [job for job in self.spec.jobs if self._records.get(job.name, {}).get("status") != "ok"]

    def outdated(self) -> int:
        """Stored runs whose input or settings are not the sweep's any more."""
        stored = {path.parent.name for path in self.folder.glob("runs/*/result.json")}
        return len(stored - {job.name for job in self.spec.jobs})

    def add(self, job: Job, figures: dict[str, Any], plan: bytes | None) -> None:
        record = {"format": FORMAT, "case": job.case, "seed": job.seed, "settings": job.settings, **figures}
        if plan:
            record["plan"] = f"runs/{job.name}/plan.json"
            write_file(self.folder / record["plan"], plan)
        write_file(self.folder / "runs" / job.name / "result.json", json.dumps(record).encode())
        self._records[job.name], self.added = record, self.added + 1

    def rows(self) -> list[dict[str, Any]]:
        records = (self._records[job.name] | job.point for job in self.spec.jobs if job.name in self._records)
        return [{column: record.get(column) for column in self.columns} for record in records]

    def write_table(self) -> None:
        rows = ([json.dumps(cell) if isinstance(cell, list) else cell for cell in row.values()] for row in self.rows())
        write_file(self.folder / "results.csv", csv_bytes(self.columns, rows, self.columns))
