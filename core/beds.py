"""Expected beds in use on each day of the cycle."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from core.cycle import day_label
from core.hospital import Hospital
from core.problems import Entry, Problem
from core.stays import bed_use
from core.words import figure, listing

Beds = NDArray[np.float64]  # one row a ward, one column a day of the cycle


class BedForecast:
    """Turns the blocks of a timetable into expected beds, for one hospital."""

    def __init__(self, hospital: Hospital) -> None:
        self._hospital = hospital
        self._rows = {ward.name: row for row, ward in enumerate(hospital.wards)}
        self._footprints: dict[tuple[str, str | None], Beds] = {}
        days = np.arange(hospital.days)
        self._days_since = (days[None, :] - days[:, None]) % hospital.days
        self.weights = np.array([ward.weight for ward in hospital.wards], dtype=float)
        self.capacity: Beds = np.zeros((len(hospital.wards), hospital.days))
        self.emergencies: Beds = np.zeros_like(self.capacity)
        for row, ward in enumerate(hospital.wards):
            self.capacity[row] = [ward.beds_on(day) for day in range(hospital.days)]
            self.emergencies[row] = ward.emergency_beds

    def is_like(self, other: "BedForecast") -> bool:
        """Whether the two have the same wards and days, and so can share a plot."""
        return self._rows == other._rows and self.capacity.shape == other.capacity.shape

    def after(self, holder: str, theatre: str, day: int = 0) -> Beds:
        """The beds that one slot fills. Stays wrap round the cycle as often as they need to."""
        key = (holder, theatre if self._hospital.stands_out(holder, theatre) else None)
        if key not in self._footprints:
            days = self._hospital.days
            footprint = self._footprints[key] = np.zeros_like(self.capacity)
            for ward, patients in bed_use(self._hospital, holder, theatre).items():
                footprint[self._rows[ward]] = np.bincount(np.arange(len(patients)) % days, patients, days)
        return self._footprints[key].take(self._days_since[day], axis=1)

    def least_spare(self, beds: Beds) -> NDArray[np.float64]:
        """Each ward's spare beds on its tightest day."""
        return (self.capacity - beds).min(axis=1)

    def points(self, beds: Beds) -> float:
        return float(self.weights @ self.least_spare(beds))

    def overfull(self, beds: Beds) -> Iterator[Problem]:
        for ward, used, capacity in zip(self._hospital.wards, beds, self.capacity, strict=True):
            days = np.flatnonzero(used > capacity + 1e-9).tolist()
            if days:
                worst = int(np.argmax(used - capacity))
                others = [day_label(day) for day in days if day != worst]
                text = (
                    f"{ward.name} expects {figure(used[worst])} patients on {day_label(worst)} "
                    f"but has {figure(capacity[worst])} beds."
                )
                if others:
                    text += f" It is also over on {listing(others, most=5)}."
                yield Problem("Ward beds", text, entries=(Entry("Wards", (ward.name,)),), is_warning=True)
