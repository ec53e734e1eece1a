"""Checks that the device taken for the station is the station.

With several users their count tells. With one, only places and names can. Proof is refused, and
what is merely unusual draws a warning.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._arrays import Reals
from ._core import InputError
from ._sionna_hook import lone_device

SAME_PLACE_M = 1e-3
STATION_SIZE_M = 2.0  # its two arrays may be this far apart
STATION_WORDS = {"station", "basestation", "bs", "gnb", "enb", "ap"}
USER_WORDS = {"user", "ue", "ut"}


def named_role(paths: Any, transmitter: bool) -> str | None:
    device = lone_device(paths, transmitter)
    words = set(re.findall("[a-z]+", device.name.lower())) if device else set()
    station, user = bool(words & STATION_WORDS), bool(words & USER_WORDS)
    return None if station == user else "station" if station else "user"


def places(paths: Any, downlink: bool) -> tuple[Reals, Reals]:
    """The station's (3,) and the users' (users, 3)."""
    sources, targets = (
        np.reshape(end.numpy(), (3, -1)).T for end in (paths.sources, paths.targets)
    )
    return (sources[0], targets) if downlink else (targets[0], sources)


def is_at(place: Reals, others: Reals) -> Any:
    return np.linalg.norm(others - place, axis=-1) <= SAME_PLACE_M


def misplaced(name: str) -> str:
    other = "uplink" if name == "downlink" else "downlink"
    return f"if these are {other} paths, pass them as {other}="


def check_link(name: str, traces: list[Any]) -> None:
    downlink = name == "downlink"
    role = "transmitter" if downlink else "receiver"
    for paths in traces:
        count = paths.num_tx if downlink else paths.num_rx
        if count != 1:
            raise InputError(
                f"the station must be the only {role} of the {name}, but there are {count}; "
                + misplaced(name)
            )
        if (named_role(paths, downlink), named_role(paths, not downlink)) == ("user", "station"):
            raise InputError(
                f"the station must be the {role} of the {name}, but by their names the {role} is "
                f"the user; {misplaced(name)}"
            )


def check_pair(downlink: Any, uplink: Any) -> None:
    (sender, listeners), (receiver, talkers) = places(downlink, True), places(uplink, False)
    if is_at(sender, receiver):
        return
    if is_at(sender, talkers).any() or is_at(receiver, listeners).any():
        raise InputError(
            "downlink and uplink were traced in the same direction; the station must be the "
            "transmitter of the downlink, and the receiver of the uplink"
        )
    if (
        len(listeners) == len(talkers) == 1
        and is_at(listeners[0], talkers[0])
        and np.linalg.norm(sender - receiver) > STATION_SIZE_M
    ):
        raise InputError(
            "downlink and uplink are swapped: the downlink's receiver and the uplink's "
            "transmitter share a place, as a station's do, and the other two do not"
        )


def differences(downlink: Any, uplink: Any) -> Iterator[str]:
    """Between the station of one link and that of the other."""
    if np.linalg.norm(places(downlink, True)[0] - places(uplink, False)[0]) > STATION_SIZE_M:
        yield "place"
    sender, receiver = lone_device(downlink, True), lone_device(uplink, False)
    if sender is None or receiver is None:
        return
    if not np.allclose(sender.orientation.numpy(), receiver.orientation.numpy(), atol=1e-4):
        yield "orientation"
    if not np.isclose(sender.frequency, receiver.frequency):
        yield "frequency"


def doubts(links: dict[str, list[Any]]) -> Iterator[str]:
    for name, traces in links.items():
        downlink = name == "downlink"
        stations, users = zip(*(places(paths, downlink) for paths in traces), strict=True)
        if any(len(one) > 1 for one in users) or named_role(traces[0], downlink) == "station":
            continue
        station, user = np.stack(stations), np.concatenate(users)
        if is_at(user[0], user).all() and not is_at(station[0], station).all():
            sign = "moves while its one user stays"
        elif (station[:, 2] < user[:, 2] - STATION_SIZE_M).all():
            sign = "is lower than its one user"
        else:
            continue
        yield (
            f"the {name}'s station, its {'transmitter' if downlink else 'receiver'}, {sign}; "
            f"{misplaced(name)}, and if not, name that device 'station'"
        )


def check_roles(links: dict[str, list[Any]]) -> list[str]:
    """The doubts that remain."""
    for name, traces in links.items():
        check_link(name, traces)
    unlike: set[str] = set()
    if len(links) == 2:
        counts = [len(links[name]) for name in ("downlink", "uplink")]
        if counts[0] != counts[1]:
            raise InputError(f"downlink has {counts[0]} realizations, but uplink has {counts[1]}")
        for pair in zip(links["downlink"], links["uplink"], strict=True):
            check_pair(*pair)
            unlike.update(differences(*pair))
    found = list(doubts(links))
    if unlike:
        found.append(f"the two links' stations differ in {' and '.join(sorted(unlike))}")
    return found
