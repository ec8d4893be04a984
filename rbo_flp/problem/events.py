"""Sites that fail together. Γ then counts events, and a site in no event cannot fail."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, site_mask, site_names

Named = Mapping[str, Iterable[str]]


@dataclass(frozen=True, eq=False)
class Events:
    """What the adversary chooses from."""

    names: tuple[str, ...]
    closes: Bools  # events × sites; never a protected site

    def choices(self, design: Bools, gamma: int) -> Iterator[tuple[tuple[int, ...], Bools]]:
        """Every way for up to Γ events to strike the design, fewest first, and what survives."""
        distinct = {(sites & design).tobytes(): k for k, sites in [*enumerate(self.closes)][::-1]}
        striking = sorted(k for k in distinct.values() if (self.closes[k] & design).any())
        for count in range(min(gamma, len(striking)) + 1):
            for chosen in combinations(striking, count):
                yield chosen, design & ~self.sites(chosen)

    def sites(self, chosen: Sequence[int]) -> Bools:
        return np.logical_or.reduce(self.closes[list(chosen)])

    def behind(self, design: Bools, failed: Bools, gamma: int) -> tuple[int, ...] | None:
        """The fewest events that close just these open sites; None if no Γ events do."""
        fitting = ~(self.closes @ (design & ~failed))
        suspects = Events(self.names, self.closes & fitting[:, None])
        if (design & failed & ~suspects.closes.any(axis=0)).any():
            return None
        exact = (chosen for chosen, left in suspects.choices(design, gamma) if not left @ failed)
        return next(exact, None)


def checked_events(instance: Instance, given: Any) -> dict[str, tuple[str, ...]] | None:
    if given is None:
        return None
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            "events must be a dict that gives the sites of at least one event, such as "
            f'{{"river": ["A", "B"]}}; got {given!r}.'
        )
    events: dict[str, tuple[str, ...]] = {}
    for name, sites in given.items():
        if not str(name).strip() or str(name) in events:
            raise InputError(f"Each event needs a name of its own; got {name!r}.")
        events[str(name)] = site_names(instance, site_mask(instance, f"The event {name!r}", sites))
        if not events[str(name)]:
            raise InputError(f"The event {name!r} has no sites. Give it some, or leave it out.")
    return events


def events_for(instance: Instance, named: Named | None, protected: Bools) -> Events:
    """Without named events, each site fails on its own."""
    if named is None:
        return Events(instance.facility_ids, np.diag(~protected))
    closes = np.array([site_mask(instance, "events", sites) for sites in named.values()])
    return Events(tuple(named), closes & ~protected)
