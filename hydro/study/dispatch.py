"""Feeds the missing variants to the workers in batches, and stores each batch as it comes back."""

import pickle
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from hydro import progress
from hydro.geometry.variation import Variation
from hydro.results import Row
from hydro.study.local import WorkerLost, Workers
from hydro.study.parents import Parent, Reading, digest, read_parent
from hydro.study.plan import Plan
from hydro.study.store import Store
from hydro.study.variant import Outcome, solve_batch
from hydro.version import __version__

BATCH_SECONDS = 0.3
LARGEST_BATCH = 32
TRIES = 3
DIED = "the worker process died each time that it was tried, perhaps for lack of memory"


@dataclass
class Family:
    """A parent, and where its variants are in the store."""

    parent: Parent
    inputs: str = ""
    basis: Row = field(default_factory=dict)
    fault: str = ""  # why it could not be read


@dataclass
class _Work:
    inputs: str
    ship: Any  # as the workers share it
    points: deque[Variation]
    batch: int = 1
    tries: int = 1


class Dispatch:
    """`readers` read the parents from this machine's disk, and `solvers` solve their variants.

    Only a few tasks and parents are in hand at a time, so memory does not grow with the study.
    """

    def __init__(self, plan: Plan, store: Store, readers: Workers, solvers: Workers) -> None:
        self.families = [Family(parent) for parent in plan.parents]
        self.reused = 0  # variants that earlier runs left in the store
        self._plan, self._store, self._readers, self._solvers = plan, store, readers, solvers
        self._points = list(dict.fromkeys(plan.points))
        self._unread: deque[tuple[Family, int]] = deque()
        self._ready: deque[_Work] = deque()
        self._finished: SimpleQueue[Callable[[], int]] = SimpleQueue()
        self._expected: dict[str, int] = {}
        self._reading = self._solving = 0

    def run(self) -> None:
        for family in self.families:
            self._expected[family.parent.label] = count = self._recall(family)
            self.reused += len(self._points) - count
            if count:
                self._unread.append((family, 1))
        self._submit()  # starting the workers must not count in the time remaining
        with progress.task("Variants", sum(self._expected.values())) as advance:
            while self._unread or self._ready or self._reading or self._solving:
                self._submit()
                try:
                    collect = self._finished.get(timeout=0.25)  # an endless wait would hide Ctrl-C on Windows
                except Empty:
                    continue
                if done := collect():
                    advance(done)

    def _recall(self, family: Family) -> int:
        """How many of its variants are missing, found without reading the hull."""
        known = self._store.note(f"parent {family.parent.label}")
        if not known or known["fingerprint"] != family.parent.fingerprint(known["files"]):
            return len(self._points)
        family.inputs, family.basis = self._inputs(known["fingerprint"]), known["basis"]
        return len(self._store.missing(family.inputs, self._points))

    def _inputs(self, fingerprint: str) -> str:
        return digest([fingerprint, self._plan.settings, __version__])

    def _submit(self) -> None:
        capacity = self._solvers.capacity()
        while self._ready and self._solving < capacity:
            work = self._ready[0]
            size = min(work.batch, 1 + len(work.points) // capacity, len(work.points))  # all end at about one time
            points = [work.points.popleft() for _ in range(size)]
            if not work.points:
                self._ready.popleft()
            job = pickle.dumps((self._plan.settings, points))
            self._solving += 1
            self._then(self._solvers.submit(solve_batch, work.ship, job, __version__), self._solved, work, points)
        while self._unread and self._reading + len(self._ready) < self._readers.capacity():
            family, tries = self._unread.popleft()
            self._reading += 1
            self._then(self._readers.submit(read_parent, family.parent), self._read, family, tries)

    def _then(self, future: Any, collect: Callable[..., int], *arguments: Any) -> None:
        future.add_done_callback(lambda done: self._finished.put(partial(collect, done, *arguments)))

    def _read(self, future: Any, family: Family, tries: int) -> int:
        self._reading -= 1
        try:
            reading = self._readers.result(future)
        except WorkerLost:
            if tries < TRIES:
                self._unread.appendleft((family, tries + 1))
                return 0
            reading = Reading(fault=DIED)
        expected = self._expected[family.parent.label]
        if reading.fault:
            family.fault = reading.fault
            self.reused -= len(self._points) - expected
            return expected
        family.inputs, family.basis = self._inputs(reading.fingerprint), reading.basis
        known = {"files": reading.files, "fingerprint": reading.fingerprint, "basis": reading.basis}
        self._store.set_note(f"parent {family.parent.label}", known)
        if points := self._store.missing(family.inputs, self._points):
            self._ready.append(_Work(family.inputs, self._solvers.share(reading.ship), deque(points)))
        self.reused += expected - len(points)
        return expected - len(points)

    def _solved(self, future: Any, work: _Work, points: list[Variation]) -> int:
        self._solving -= 1
        try:
            outcomes, seconds = self._solvers.result(future)
            work.batch = min(max(int(BATCH_SECONDS * len(points) / (seconds + 1e-9)), 1), LARGEST_BATCH)
        except WorkerLost:
            if work.tries < TRIES:  # one at a time, so that a variant which kills its worker fails alone
                self._ready.extendleft(_Work(work.inputs, work.ship, deque([p]), tries=work.tries + 1) for p in points)
                return 0
            outcomes = [Outcome({"status": DIED}, final=False)]
        self._store.add(work.inputs, points, outcomes)
        return len(points)
