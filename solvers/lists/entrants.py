"""Who is to be placed on the weekly lists, and how the workers' answers become a diary."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace

from core.diary import rules
from core.diary.calendar import TheatreList
from core.diary.plan import LISTS, Booking, Diary
from core.diary.waiting import Case
from core.lists.assessment import ListAssessment
from core.words import fold
from solvers.diary.options import DiaryOptions


@dataclass(frozen=True)
class Entrant:
    """A patient to be placed. One whose list is settled needs only a team, and counts no minutes."""

    case: Case
    lists: tuple[TheatreList, ...]
    is_promised: bool = False  # their date is settled, so they come before every rank
    is_seated: bool = False
    came_from: TheatreList | None = None  # if promised
    team: tuple[str, ...] = ()  # there


@dataclass(frozen=True)
class PartPlanned:
    number: int
    bookings: dict[str, Booking]
    unproved: tuple[str, ...]
    has_fewest_extensions: bool = False


@dataclass(frozen=True)
class Waiting:
    """Before any part is planned, nobody's refusal is proved."""

    parts: dict[int, tuple[str, ...]]


class Entrants:
    def __init__(self, judged: ListAssessment, options: DiaryOptions) -> None:
        self.judged, self._options = judged, options
        self.all: list[Entrant] = []
        self._misplaced = {name for breach in judged.list_breaches for name in breach.patients}
        self._mistimed = {name for breach in judged.start_breaches for name in breach.patients}
        self._to_time: set[TheatreList] = set()
        for name in judged.ranks:
            self._take(judged.cases[name], judged.bookings.get(name))
        self.all.sort(key=lambda entrant: (not entrant.is_seated, not entrant.is_promised))
        self.base = judged.of(
            judged.given.with_bookings({e.case.name: None for e in self.all if not e.is_seated})
        )

    def _take(self, case: Case, booking: Booking | None) -> None:
        judged, options = self.judged, self._options
        is_asked_for = not options.specialty or fold(case.specialty) == fold(options.specialty)
        if not is_asked_for or (booking and case.name not in judged.booked):
            return
        one = judged.list_with.get(case.name)
        # A booking that came with the file is somebody's decision, so it stays whole unless it breaks a rule.
        is_wanted = options.fewest_changes or (booking and booking.dated_by is None)
        # So does one on a list that a pinned case has cut in two, which the solver would fill less well.
        is_wanted = is_wanted or (one and len(judged.gaps_on(one, judged.on_list[one])) > 1)
        is_sound = is_wanted and one and case.name not in self._misplaced
        if booking and (is_sound or (booking.is_held and booking.theatre)):
            if one and (case.name in self._mistimed or not booking.start):
                self._to_time.add(one)
            wanted = (booking.surgeon, booking.assistant)[: judged.hospital.settings.surgeons_per_case]
            if one and judged.hospital.surgeons and not all(wanted):
                self.all.append(Entrant(case, (one,), True, True, one))
            return
        is_promised = booking is not None and booking.keeps_date_in(LISTS)
        lists = judged.calendar.on(booking.date) if booking and is_promised else judged.lists
        allowed = tuple(one for one in lists if not judged.calendar.bar(case, one, is_promised))
        if booking and one and is_promised:
            team = tuple(rules.surgeons_of(judged.calendar, one, booking))
            self.all.append(Entrant(case, allowed, True, came_from=one, team=team))
        else:
            self.all.append(Entrant(case, allowed, is_promised))

    def diary(self, placed: Mapping[str, Booking], undecided: Container[str] = ()) -> Diary:
        """With these bookings. A promised patient who is refused keeps their date, but has no list."""
        judged = self.judged
        adrift = {
            e.case.name: replace(
                judged.bookings[e.case.name].untimed(), theatre=None, slot=None, surgeon=None, assistant=None
            )
            for e in self.all
            if e.is_promised and not e.is_seated
        }
        waiting = {name: judged.bookings[name] for name in adrift if name in undecided}
        diary = self.base.given.with_bookings({**adrift, **waiting, **placed})
        after = judged.of(diary)
        touched = self._to_time | {after.list_with[name] for name in placed}
        touched.update(judged.list_with[e.case.name] for e in self.all if e.case.name in judged.list_with)
        timed = (booking for one in touched for booking in after.timed(one, after.on_list.get(one, ())))
        return diary.with_bookings({booking.patient: booking for booking in timed})

    def booking(self, entrant: Entrant, one: TheatreList, team: Sequence[str | None]) -> Booking:
        old = self.judged.bookings.get(entrant.case.name)
        booking = old if old and entrant.is_seated else self.judged.rebooked(entrant.case.name, one)
        return replace(
            booking,
            surgeon=team[0],
            assistant=team[1],
            dated_by=booking.dated_by if entrant.is_promised else LISTS,
        )
