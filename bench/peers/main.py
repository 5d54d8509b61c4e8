"""Takes a request as JSON, and prints its measurement as JSON, by the rules of ours/work.ts."""

import json
import multiprocessing
import re
import resource
import statistics
import sys
import time
from pathlib import Path
from types import SimpleNamespace

from jobs import JOBS

DEFAULTS = {"file": None, "shape": None, "model": "", "peerOptions": {}}
SLOW_SECONDS = 8
BUDGET_SECONDS = 3


def peak_bytes():
    """Of this process and its workers. On Linux, ru_maxrss starts from that of the parent."""
    if not Path("/proc/self/status").exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    pids = ["self", *(child.pid for child in multiprocessing.active_children())]
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in pids)
    return 1024 * sum(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) for status in statuses)


def measure(work, runs):
    times = []
    peak = 0
    while len(times) <= runs and sum(times[:1]) <= SLOW_SECONDS and sum(times[1:]) <= BUDGET_SECONDS:
        result = None
        start = time.perf_counter()
        result = work.run()
        times.append(time.perf_counter() - start)
        peak = peak or peak_bytes()
    seconds = statistics.median(times[1:] or times) / work.repeats
    cold = times[0] / work.repeats
    return {"seconds": seconds, "coldSeconds": cold, "peakBytes": peak, **work.describe(result)}


if __name__ == "__main__":
    request = SimpleNamespace(**{**DEFAULTS, **json.loads(sys.argv[1])})
    print(json.dumps(measure(JOBS[request.job](request), request.runs)))
