"""How often each kind of 95% interval covers its true value, over many seeds.

    python bench/coverage.py [SEEDS]

The true values come from one run of 20 million realizations, with another seed.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import movant

SCENARIO: dict[str, Any] = {
    "schemes": ["fpas:beams=controlled", "rpa:beams=controlled"],
    "users": 2,
    "antennas": 2,
    "paths": 3,
    "si_db": -120,
    "outage_rates": 4.5,
    "progress": False,
}
STOPS: list[dict[str, Any]] = [{"realizations": 1000}, {"until": 0.06}, {"until": "25%"}]


def intervals(**keys: Any) -> Iterator[tuple[str, float, float, float]]:
    """Each with its name, estimate and ends."""
    point = movant.run(**SCENARIO, **keys).details["points"][1]
    for name in ("rate", "difference", "downlink_user_rate", "uplink_user_rate"):
        found = point[name]
        yield f"{name} mean", found["mean"], found["ci95"][0], found["ci95"][1]
        for at in ("p05", "p50", "p95"):
            yield f"{name} {at}", found[at], found[f"{at}_low"], found[f"{at}_high"]
    for name in ("outage", "downlink_user_outage", "uplink_user_outage"):
        found = point[name][0]
        yield name, found["probability"], found["low"], found["high"]


def main(seeds: int) -> None:
    truths = {name: value for name, value, _, _ in intervals(realizations=20_000_000, seed=0)}
    counts = [
        Counter(
            name
            for seed in range(1, seeds + 1)
            for name, _, low, high in intervals(seed=seed, **stop)
            if low <= truths[name] <= high
        )
        for stop in STOPS
    ]
    print(f"{'':26}{'true':>8}", *(f"{stop!s:>24}" for stop in STOPS))
    for name, truth in truths.items():
        print(f"{name:26}{truth:8.4f}", *(f"{count[name] / seeds:24.1%}" for count in counts))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
