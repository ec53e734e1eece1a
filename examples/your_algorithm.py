import matplotlib.pyplot as plt
import numpy as np

import movant


def mine(channels: movant.Channels, scenario: movant.Scenario) -> movant.Design:
    """The best of 200 rings of antennas, turned and sized at random."""
    count = scenario.tx_antennas
    turn, size = np.random.default_rng(1).random((2, 1, 200, 1))
    points = (
        (1 + size) * scenario.region / 4 * np.exp(2j * np.pi * (turn + np.arange(count) / count))
    )
    rings = np.stack([points.real, points.imag], axis=-1)  # 1 x candidates x antennas x 2
    rates = movant.rate_at(channels, rings, rings, scenario=scenario, beams="controlled")
    best = rings[0, rates.argmax(axis=1)]
    return movant.Design(tx_positions=best, rx_positions=best)


# Positions alone get the best beams, so the baseline gets them too.
result = movant.run(
    schemes=["fp-bsum:beams=best", mine, "global"],
    realizations=1000,
    sweep={"antennas": [2, 3, 4, 5, 6]},
)
print(result)
result.plot()
plt.savefig("mine.png", dpi=300)
