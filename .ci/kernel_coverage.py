"""Fails unless the emulator has run every kernel of the library.

Usage: kernel_coverage.py FOLDER REPORT..., the objects of a build with CHRONOFLUX_KERNEL_RESOURCES=ON and the
emulator's reports, of which each MPI rank has its own.
"""

import sys
from pathlib import Path

from kernel_resources import read_kernels


def main(folder: Path, reports: list[Path]) -> None:
    launched = {line.split()[-1] for report in reports for line in report.read_text().splitlines() if line.strip()}
    compiled = {kernel.name for kernel in read_kernels(folder) if kernel.is_own}
    if not compiled:
        sys.exit(f"No report under {folder} names a kernel.")
    if missed := sorted(compiled - launched):
        sys.exit(f"No quick test runs these kernels: {', '.join(missed)}")
    print(f"The emulator ran all {len(compiled)} kernels.")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
