"""Where channels came from, and what that means for a call that is given them."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._background import Background
from ._keys import AppliedSize, PathLike, Scenario, settings_of, study_of
from ._messages import remark_once, warn


@dataclass
class Origin:
    """Slices of the channels share it."""

    is_estimate: bool = False
    is_drawn: bool = False
    run: Scenario | None = None
    """If a run gave them to a user's function."""
    said: set[str] = field(default_factory=set)
    """About them, so that a loop hears it once."""
    numbering: uuid.UUID = field(default_factory=uuid.uuid4)
    """Channels that share it mean the same realization by the same number."""

    def background(self) -> Background:
        place = "" if self.run is None else "in your function: "
        return Background(said=self.said, place=place)

    def has_errors_already(
        self, scenario: PathLike | Mapping[str, Any] | None, keys: Mapping[str, Any]
    ) -> bool:
        """A function may also build other channels from those that its run gave it."""
        values = {**(scenario if isinstance(scenario, Mapping) else {}), **keys}.values()
        is_a_runs = any(isinstance(value, AppliedSize) and value.is_live for value in values)
        return self.is_estimate or (is_a_runs and not self.is_drawn)

    def study(
        self,
        scenario: PathLike | Mapping[str, Any] | None,
        keys: Mapping[str, Any],
        sweep: Mapping[str, Any] | None = None,
        *,
        marks_estimate: bool = True,
    ) -> _core.Study:
        """A run's channels keep its seed and precision. An estimate gets `given_is_estimate`."""
        if marks_estimate and self.has_errors_already(scenario, keys):
            if keys.get("given_is_estimate") is False and self.is_estimate and self.run is None:
                remark_once(
                    "these channels are an estimate, so given_is_estimate = true", self.said
                )
            keys = {**keys, "given_is_estimate": True}
        if self.run is not None:
            keys = self._without_their_own(keys)
            if isinstance(scenario, Mapping | None):
                scenario = {**self.run._of_run, **self._without_their_own(scenario or {})}
        return study_of(scenario, keys, sweep)

    def _without_their_own(self, keys: Mapping[str, Any]) -> dict[str, Any]:
        """The keys that drew these channels have had their effect."""
        run: Mapping[str, Any] = self.run or {}
        return {
            key: value
            for key, value in keys.items()
            if key not in _core.CHANNEL_KEYS or not np.array_equal(value, run.get(key, ()))
        }

    def warn_if_taken_as_true(self, study: _core.Study) -> None:
        settings = settings_of(study)
        named = [*settings.get("sweep", ()), *settings["schemes"]]
        is_another_fade = self.run is not None and self.run["placed_for"] == "statistics"
        if (
            self.is_estimate
            and not is_another_fade
            and not any(
                settings.get(key) or any(key in text for text in named) for key in _core.ERROR_KEYS
            )
        ):
            warn(
                "these channels are an estimate, but no error is set, so they are scored as if "
                "they were true; pass the keys of the errors again"
            )

    def warn_if_uncoupled(self, arrays: Mapping[str, Any], study: _core.Study) -> None:
        """Full duplex looks about a third better when neither direction disturbs the other."""
        if self.is_drawn or 0 in arrays["inter_user"].shape[1:]:
            return
        kinds = (("self-interference", "si_response"), ("inter-user gains", "inter_user"))
        lacking = [kind for kind, name in kinds if not np.nan_to_num(arrays[name]).any()]
        message = (
            f"the channels have no {' and no '.join(lacking)}, which flatters full duplex; "
            "Channels.with_interference() draws them from si_db and iui_db"
        )
        if lacking and message not in self.said and may_be_full_duplex(settings_of(study)):
            self.said.add(message)
            warn(message)


def may_be_full_duplex(settings: Mapping[str, Any]) -> bool:
    return (
        settings["duplex"] == "full"
        or "duplex" in settings.get("sweep", ())
        or any("duplex" in text for text in settings["schemes"])
    )
