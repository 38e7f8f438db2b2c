"""results.json: the measurements behind the manual's figures, as one entry for each study."""

import json
import re
from pathlib import Path
from typing import Any

RESULTS = Path(__file__).resolve().parent / "results.json"

Results = dict[str, Any]


def processor() -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return str(names[0]) if names else "unnamed processor"


def load() -> Results:
    return dict(json.loads(RESULTS.read_text()))


def rounded(item: Any) -> Any:
    if isinstance(item, dict):
        return {key: rounded(value) for key, value in item.items()}
    if isinstance(item, list):
        return [rounded(value) for value in item]
    return float(f"{item:.5g}") if isinstance(item, float) else item


def record(study: str, results: Any) -> None:
    """Replaces the study's entry. Each has a line, so that a commit shows which were run again."""
    entries = {**load(), study: dict(processor=processor(), results=rounded(results))}
    lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in sorted(entries.items())]
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
