"""What a command costs before it does any work, against importing NumPy in the same run.

python benchmarks/startup.py
"""

import subprocess
import sys
from functools import partial

from measuring import fastest, heading, row


def seconds(*arguments: str) -> float:
    command = [sys.executable, *arguments]
    return fastest(partial(subprocess.run, command, check=True, capture_output=True), 9)


def main() -> None:
    heading("Start-up", "command", "seconds", "÷ importing NumPy")
    for option in "--version", "--help":
        own, numpy = seconds("-m", "hardcover", option), seconds("-c", "import numpy")
        row(f"hardcover {option}", f"{own:.3f}", f"{own / numpy:.1f}")


if __name__ == "__main__":
    main()
