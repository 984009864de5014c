"""Finished runs on disk: one `.npz` of plain arrays for each, named by all that decided it."""

import hashlib
import io
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from dynsub.base.errors import warn
from dynsub.base.files import write_atomically
from dynsub.execution.runs import Record

FORMAT = 1


def read_entry(path: Path) -> tuple[dict[str, Any], Record]:
    """An entry's header and arrays. The zip format's checksums reveal any damage."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as entry:
        record = dict(entry)
    return json.loads(record.pop("header").tobytes()), record


class RunStore:
    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(os.path.expanduser(folder))

    def locate(self, description: dict[str, Any]) -> tuple[Path, bytes]:
        header = json.dumps({"format": FORMAT, **description}).encode()
        key = hashlib.sha256(header).hexdigest()[:32]
        return self.folder / key[:2] / f"{key}.npz", header

    def load(self, description: dict[str, Any]) -> Record | None:
        path, header = self.locate(description)
        if not path.exists():
            return None
        try:
            found, record = read_entry(path)
            if found.pop("arrays") != sorted(record) or found != json.loads(header):
                raise ValueError("it holds something else")
        except Exception as damage:  # numpy, zipfile and zlib each have their own
            name = path.relative_to(self.folder.parent)
            warn(f"{name} is damaged ({damage}); computing it again")
            return None
        return record

    def save(self, description: dict[str, Any], record: Record) -> None:
        path, header = self.locate(description)
        header = json.dumps({**json.loads(header), "arrays": sorted(record)}).encode()
        content = io.BytesIO()
        arrays: dict[str, Any] = {"header": np.frombuffer(header, np.uint8), **record}
        np.savez_compressed(content, **arrays)
        write_atomically(path, content.getvalue())
