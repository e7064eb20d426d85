"""Describe the machine that a run took place on, as a paper would state it."""

import os
import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from hardcover.solvers.runtime.run import processors


@cache
def describe_machine() -> str:
    """Name the processor, memory and system, but neither the host nor the user."""
    processor = platform.machine()
    with suppress(OSError):
        if model := re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text()):
            processor = " ".join(model[1].split())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    system = f"{platform.system()} {platform.release().partition('-')[0]}"
    cores = "1 logical core" if processors() == 1 else f"{processors()} logical cores"
    return f"{processor}, {cores}, {memory:.0f} GiB, {system}, Python {platform.python_version()}"
