"""Timing two things in turn, so that a machine whose speed drifts treats them alike."""

import os
import subprocess
import sys
import time
from pathlib import Path

FIREHEAD = str(Path(sys.executable).with_name("firehead"))


def best_of(repeats, *jobs):
    """Each job's shortest time, in seconds."""
    times = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [min(taken) for taken in times]


def peak_mb(*command):
    """Run a command, and give the peak memory of its largest process."""
    # Through a small parent: a child's peak starts from that of the process that forked it.
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, "
        "stderr=subprocess.DEVNULL); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-c", script, *map(os.fspath, command)])) / 1024


def command(*words):
    return lambda: subprocess.run(words, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
