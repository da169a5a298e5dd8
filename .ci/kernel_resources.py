"""Prints each CUDA kernel's registers and spills, and fails if a kernel that holds WENO5 uses local memory.

Usage: kernel_resources.py FOLDER, the objects of a build with CHRONOFLUX_KERNEL_RESOURCES=ON.
"""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# The order is a run-time switch inside each equation's stepping kernel.
HOLD_WENO5 = ("AdvanceKernel<", "StageKernel<")


@dataclass(frozen=True, order=True)
class Kernel:
    name: str
    registers: int
    stack_bytes: int
    spilled_bytes: int

    @property
    def is_own(self) -> bool:
        return not self.name.startswith("Kokkos::")


def short_name(symbol: str) -> str:
    """The project's own functor, or else Kokkos's, within a launcher's name."""
    name = subprocess.run(["c++filt", symbol], check=True, capture_output=True, text=True).stdout
    name = re.sub(r"\(anonymous namespace\)::|chronoflux::| ", "", name)
    found = re.search(r"TeamDispatch<(.*?)>,Kokkos::TeamPolicy|(Kokkos::Impl::(?!cuda_|Parallel)\w+)", name)
    return (found[1] or found[2]) if found else "Kokkos::" + name.split("(")[0].strip()


def read_report(text: str) -> list[Kernel]:
    kernels = []
    for entry in text.split("Compiling entry function '")[1:]:
        registers = re.search(r"Used (\d+) registers", entry)
        if registers is None:
            sys.exit(f"Cannot read this part of a report of ptxas:\n{entry}")
        # A function that was not inlined has a line of its own, and counts towards its kernel.
        stack = sum(map(int, re.findall(r"(\d+) bytes stack frame", entry)))
        spilled = sum(map(int, re.findall(r"(\d+) bytes spill stores", entry)))
        kernels.append(Kernel(short_name(entry.split("'")[0]), int(registers.group(1)), stack, spilled))
    return kernels


def read_kernels(folder: Path) -> list[Kernel]:
    return sorted({kernel for report in folder.rglob("*.resources") for kernel in read_report(report.read_text())})


def main(folder: Path) -> None:
    kernels = read_kernels(folder)
    print("registers  stack bytes  spilled bytes  kernel")
    for kernel in kernels:
        print(f"{kernel.registers:9}  {kernel.stack_bytes:11}  {kernel.spilled_bytes:13}  {kernel.name}")

    weno5 = [kernel for kernel in kernels if kernel.name.startswith(HOLD_WENO5)]
    if not weno5:
        sys.exit(f"No report under {folder} names a WENO5 kernel.")
    if spilling := [kernel.name for kernel in weno5 if kernel.spilled_bytes + kernel.stack_bytes > 0]:
        sys.exit(f"These WENO5 kernels spill registers or use a stack: {', '.join(spilling)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
