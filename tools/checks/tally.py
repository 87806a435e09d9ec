"""Prints the last lines of tools/check, and gives its exit status.

Usage: tally.py REPORTS [FAILED_STEP...], where REPORTS holds a JUnit file STEP.xml for each step
that ran tests. A step that failed with no failed test to show for it counts as one failure.
"""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def main(reports: Path, failed_steps: list[str]) -> int:
    steps = {
        report.stem: Counter(map(outcome, ElementTree.parse(report).iter("testcase")))
        for report in reports.glob("*.xml")
    }
    for step in failed_steps:
        counts = steps.setdefault(step, Counter())
        counts["failed"] = max(counts["failed"], 1)
    total: Counter[str] = sum(steps.values(), Counter())

    if failed_steps:
        print("Failed:", ", ".join(step.replace("_", " ") for step in failed_steps))
    if total["skipped"]:
        print(f"{total['skipped']} skipped")
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
