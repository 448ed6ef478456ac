"""The procedure planner as a worker runs it."""

import time
from contextlib import closing
from datetime import time as clock
from itertools import islice

import numpy as np

from core.cases import Procedure
from core.cycle import When
from core.hospital import Hospital, Opening, Slot, Theatre
from core.procedures.plan import Cycle, Lists
from solvers.compiled import random_stream
from solvers.jobs.line import Line
from solvers.procedures.brief import Brief, Candidate, Floor
from solvers.procedures.packing import QUICK, THOROUGH, Packed, Packing, longest_first, placed
from solvers.procedures.search.fitting import durations_of
from solvers.procedures.search.levelling import LEVEL, best_lists, board_of, level
from solvers.procedures.search.pricing import valuable_lists

_PACKING_SHARE, _DIVES_IN_A_ROW = 0.6, 12
_BURST = 20_000
_HOT, _COLD = 0.25, 0.3  # temperatures, as shares of the largest ward's weight and the smallest's


def prepare(_: Line | None = None) -> None:
    """Load the kernels, compiling them if this is their first use on this machine."""
    hospital = Hospital(
        slots=(Slot("AM", clock(8), clock(12)),),
        theatres=(Theatre("Theatre"),),
        opening=(Opening("Theatre", frozenset([When(0, "AM")])),),
        procedures=(Procedure("Procedure", 60, 10, per_cycle=1),),
    )
    brief = Brief(hospital, {}, Cycle())
    known = durations_of(brief)
    valuable_lists(known, 0, np.ones(1), np.ones(1, np.int64), 0.0, 1)
    level(known, board_of(brief, placed(brief, longest_first(brief)), random_stream(0)), 1.0, 1.0, 1)


def run(
    line: Line, brief: Brief, start: Candidate, seconds: float, seeds: tuple[int, ...], packs: bool
) -> None:
    """Only one worker `packs`. Both then level whichever cycle takes the least theatre time."""
    line.allow(seconds)
    work = _Work(line, brief, start, seeds)
    first = longest_first(brief)
    work.offer(placed(brief, first))
    if packs:
        work.pack(first)
    length = 0.2
    while not line.should_stop() and work.best.cycle.lists.keys() - brief.pinned.keys():
        work.level(length if line.seconds_left > 2.5 * length else line.seconds_left)
        length = min(2 * length, seconds / 4)


class _Work:
    def __init__(self, line: Line, brief: Brief, start: Candidate, seeds: tuple[int, ...]) -> None:
        self._line, self._brief, self._own = line, brief, start
        self._known, self._stream = durations_of(brief), random_stream(*seeds)

    @property
    def best(self) -> Candidate:
        return min(self._own, self._line.hint or self._own, key=lambda candidate: candidate.cost)

    def offer(self, lists: Lists) -> None:
        candidate = self._brief.judge(lists)
        if candidate and candidate.cost < self.best.cost:
            self._own = candidate
            self._line.send(candidate)

    def pack(self, best: list[Packed]) -> None:
        brief, line, random = (
            self._brief,
            self._line.part(_PACKING_SHARE),
            np.random.default_rng(self._stream),
        )
        packing, pinned = Packing(brief, self._known, line), brief.assess({}).minutes
        packing.add(best)

        def cost(candidate: Candidate) -> float:
            return candidate.unplaced * packing.leaving_out + candidate.minutes - pinned

        def tell(bound: float, is_proved: bool) -> None:
            unplaced, minutes = divmod(round(bound), packing.leaving_out)
            self._line.send(Floor(unplaced, 0 if unplaced else minutes + pinned, is_proved))

        if packing.is_exhaustive:
            if found := packing.whole(best, line.seconds_left):
                self.offer(placed(brief, found[0]))
                tell(max(0, found[1]), is_proved=True)
            return
        promised = packing.relax(QUICK, line.part(0.5))
        while not line.should_stop() and cost(self.best) > packing.bound:
            with closing(packing.dives(random, promised)) as dives:
                for dived in islice(dives, _DIVES_IN_A_ROW * (cost(self.best) > promised)):
                    before = self.best
                    self.offer(placed(brief, dived))
                    best = dived if self._own.cost < before.cost else best
                    if cost(self.best) <= promised:
                        break
            if cost(self.best) > promised and (found := packing.whole(best, min(1.5, line.seconds_left))):
                self.offer(placed(brief, best := found[0]))
            if cost(self.best) <= promised:
                # Either the bound rises to meet the best, or better lists turn up, or neither ever will.
                earlier, promised = promised, min(promised, packing.relax(THOROUGH, line.part(0.4)))
                if promised == earlier:
                    break
        tell(min(packing.bound, cost(self.best)), is_proved=False)

    def level(self, seconds: float) -> None:
        brief, start, line = self._brief, self.best, self._line
        board = board_of(
            brief, {p: names for p, names in start.cycle.lists.items() if p not in brief.pinned}, self._stream
        )
        # Stays that vary leave fractions of a patient, which take a colder finish to settle.
        grain = float(
            np.clip(
                np.abs(np.diff(board.patients)).max(initial=0) * (0.1 if (board.patients % 1).any() else 1),
                1e-3,
                1,
            )
        )
        hot, cold = _HOT * board.weight.max(initial=1e-6), grain * _COLD * board.weight.min(initial=1e3)
        began = time.monotonic()
        while (done := (time.monotonic() - began) / seconds) < 1 and not line.should_stop():
            level(self._known, board, hot * (min(cold, hot) / hot) ** done, 0.3 * 0.1**done, _BURST)
            if (
                board.best[LEVEL] < min(start.level, brief.empty.levelling.floor + 1e-6) - 1e-9
                or self.best.cost[:2] < start.cost[:2]
            ):
                break
        self.offer(best_lists(brief, board))
