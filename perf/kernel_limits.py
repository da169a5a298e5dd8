#!/usr/bin/env python3
"""The share of an AVX-512 core's arithmetic and division rates that WENO5 + Roe + SSPRK3 reaches.

Operations are counted in the compiled cell loops; rates and times are measured, in turn.
"""

from __future__ import annotations

import re
from collections import Counter

from running import PROGRAM, REPEATS, bench, call, stepping_rate

STAGES = 3
ARITHMETIC = re.compile(r"\tv(add|sub|mul|max|min|fn?m(add|sub)\d+|cmp\w*|andn?|x?or|blendm)pd .*zmm")
RECONSTRUCTION = r"Team<double>::for_padded_cells<reconstruct_{}<5, \(Weights\)0, {}"
LOOPS = {
    "burgers": [
        RECONSTRUCTION.format("line", "false"),
        r"for_padded_cells<flux_pass<RoeFlux, Burgers<double, 1>",
        r"for_padded_cells<update_cells<false, Burgers<double, 1>",
    ],
    **{
        name: [
            RECONSTRUCTION.format("waves", law),
            rf"for_padded_cells<quick_roe_pass<double, Tile<{law}",
            rf"sum_over_cells<Team<double>::any_cell<update_cells<false, {law}",
        ]
        for name, law in (("shallow_water", "ShallowWater<double, 1>"), ("euler", "Euler<double, 1>"))
    },
}


def operations(functions: list[str], loops: list[str]) -> Counter[str]:
    """Per cell and step."""
    counts: Counter[str] = Counter()
    for loop in loops:
        body = next((text for text in functions if re.search(loop, text.partition("\n")[0]) and "zmm" in text), None)
        if body is None:
            raise SystemExit(f"{PROGRAM} has no AVX-512 loop that matches {loop}")
        counts["multiply_add"] += STAGES * len(ARITHMETIC.findall(body))
        counts["division"] += STAGES * len(re.findall(r"\tvdivpd .*zmm", body))
        counts["square_root"] += STAGES * len(re.findall(r"\tvsqrtpd .*zmm", body))
    return counts


def main() -> None:
    listing = call(["objdump", "--disassemble", "--demangle", "--no-show-raw-insn", PROGRAM])
    functions = listing.replace("chronoflux::", "").split("\n\n")
    rounds = [(bench("peak"), {name: stepping_rate(name, 1024) for name in LOOPS}) for _ in range(REPEATS)]
    peak = {kind: max(rates[kind] for rates, _ in rounds) for kind in rounds[0][0]}
    print("peak per second: " + ", ".join(f"{kind} {rate:.3g}" for kind, rate in peak.items()))
    for equation, loops in LOOPS.items():
        counts = operations(functions, loops)
        rate = max(rates[equation] for _, rates in rounds)
        share = {kind: rate * count / peak[kind] for kind, count in counts.items()}
        print(
            f"{equation}: {1e9 / rate:.1f} ns; {dict(counts)}; {share['multiply_add']:.0%} of the arithmetic rate, "
            f"{share['division'] + share['square_root']:.0%} of the divider's"
        )


if __name__ == "__main__":
    main()
