"""What earlier runs learnt of each mutant, kept in a file that several runs may share."""

import fcntl
import json
from pathlib import Path
from typing import Any


def recall(path: Path) -> dict[str, Any]:
    return dict(json.loads(path.read_text())) if path.exists() else {}


def remember(path: Path, news: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        path.with_suffix(".part").write_text(json.dumps(recall(path) | news, indent=0))
        path.with_suffix(".part").rename(path)
