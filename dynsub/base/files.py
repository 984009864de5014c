"""Writing files so that a crash, a full disk or a second writer never leaves half of one."""

import os
import time
import uuid
from pathlib import Path


def write_atomically(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        with partial.open("r+b") as file:
            os.fsync(file.fileno())  # or a power cut could keep the new name without the content
        replace_patiently(partial, path)
    except OSError as error:
        raise OSError(error.errno, f"cannot write {path}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def replace_patiently(source: Path, target: Path) -> None:
    """Windows refuses for as long as another process has the target open."""
    for pause in (0.01, 0.1, 0.5, 2):
        try:
            return os.replace(source, target)
        except PermissionError:
            time.sleep(pause)
    os.replace(source, target)
