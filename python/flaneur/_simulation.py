"""A simulation that is stepped from Python."""

import copy
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

from . import _native
from ._call import Answer
from ._errors import Error, in_python_terms
from ._inputs import Geometry, Input, Name, as_file, as_shapes
from ._keywords import COMMANDS, plain_value, thread_count
from ._options import Model, Preset
from ._results import Tracks
from ._scratch import Scratch
from ._stored import InMemory, StoredResult

Point = Sequence[float] | Geometry
# In seconds.
LONGEST_STEP = 31 * 86_400
OPTIONS = COMMANDS["sim run"]


class Simulation:
    """People on a floor, who move when you call `step` or `run`. Lengths are metres, and times seconds.

        simulation = flaneur.Simulation(polygon, model="orca")
        ada = simulation.add((1, 2), goal=(9, 2))
        simulation.step(3)
        simulation.redirect(ada, (1, 5))

    Give a `floor`, or a `scenario`, which brings its floor and its people. The keywords are those of
    `simulate`. With `record=False` no tracks are kept, so memory does not grow. `tick` is the time step,
    and `notes` says what was assumed about the inputs.
    """

    def __init__(
        self,
        floor: Input | None = None,
        *,
        scenario: Name | None = None,
        model: Model | None = None,
        library: Name | None = None,
        preset: Preset | None = None,
        way_finding: Literal["lanes", "shortest"] | None = None,
        params: Name | None = None,
        set: Mapping[str, float] | None = None,
        seed: int | None = None,
        duration: float | None = None,
        multiply: float | None = None,
        visitors: int | None = None,
        threads: int | None = None,
        record: bool = True,
    ) -> None:
        scratch = Scratch()
        choices: dict[str, Any] = {"record": bool(record), "set": [] if set is None else _assignments(set)}
        if floor is not None:
            choices["floor"] = _floor_source(floor, scratch)
        in_memory = library._in_memory if isinstance(library, StoredResult) else None
        files = {"scenario": scenario, "library": None if in_memory else library, "params": params}
        for keyword, file in files.items():
            if file is not None:
                choices[keyword] = as_file(file, keyword, scratch)
        numbers = {"seed": seed, "duration": duration, "multiply": multiply, "visitors": visitors}
        words = {"model": model, "preset": preset, "way_finding": way_finding}
        for keyword, given in {**words, **numbers}.items():
            if given is not None:
                choices[keyword] = plain_value(keyword, OPTIONS[keyword], given)
        with in_python_terms(OPTIONS, scratch.without_folder):
            library_value = in_memory.value if in_memory else None
            self._native = _native.Simulation(choices, library_value, thread_count(threads))
        self.tick: float = self._native.tick()
        self.notes: list[str] = self._native.notes()

    @property
    def time(self) -> float:
        """The seconds simulated so far."""
        return self._native.time()

    @property
    def present(self) -> int:
        """How many are on the floor."""
        return self._native.present()

    @property
    def waiting(self) -> int:
        """How many are due, but have had no room to enter."""
        return self._native.waiting()

    @property
    def arrived(self) -> int:
        """How many have reached their goal and left."""
        return self._native.arrived()

    @property
    def has_ended(self) -> bool:
        """Whether nobody is left to come or to move, the duration is over, or the crowd is deadlocked."""
        return self._native.has_ended()

    @property
    def is_extrapolating(self) -> bool:
        """Whether the learned model has often gone beyond what its library has seen."""
        return self._native.is_extrapolating()

    @property
    def overloads(self) -> list[dict[str, float]]:
        """The places where people have jammed, with the worst first, as in the figures of `simulate`."""
        return self._native.overloads()

    def add(
        self,
        position: Point,
        goal: Point,
        *,
        velocity: Point = (0, 0),
        gait: str | None = None,
        stay: bool = False,
        id: int | None = None,
    ) -> int:
        """Lets someone enter as soon as there is room, and gives their id.

        `velocity` also sets their desired speed. They leave at the goal, or stand there if `stay` is true.
        """
        with in_python_terms(["stay"]):
            return self._native.add([_xy(position), _xy(velocity), _xy(goal)], id, gait, stay)

    def redirect(self, id: int, goal: Point, *, stay: bool = False) -> None:
        """Sends someone who is on the floor to another goal. A person of a scenario gives up their plans."""
        with in_python_terms(["stay"]):
            self._native.redirect(str(id), _xy(goal), stay)

    def remove(self, id: int) -> None:
        """Takes someone off the floor."""
        with in_python_terms():
            self._native.remove(str(id))

    def change_floor(self, floor: Input) -> None:
        """Goes on with another floor, on which everyone plans a new way. The grid model cannot do this.

        Anyone who stands where the floor is gone is moved, and `notes` says so. A floor on which someone
        could not reach their goal is refused.
        """
        scratch = Scratch()
        with in_python_terms(OPTIONS, scratch.without_folder):
            self._native.change_floor(_floor_source(floor, scratch))
        self.notes = self._native.notes()

    def step(self, seconds: float | None = None) -> None:
        """Moves everyone by one tick, or by as many as cover `seconds`. It does so also after the end."""
        if seconds is not None and not 0 <= seconds <= LONGEST_STEP:
            raise Error(f"`seconds` is {seconds}, which is out of range", f"give from 0 to {LONGEST_STEP}")
        with in_python_terms():
            self._native.step(1 if seconds is None else math.ceil(seconds / self.tick - 1e-6))

    def run(self) -> None:
        """Goes on until `has_ended` is true. After Ctrl-C, it can be called again."""
        with in_python_terms():
            self._native.run()

    def fork(self) -> Self:
        """A copy that goes on exactly as this simulation does, until one of the two is edited."""
        fork = copy.copy(self)
        fork._native, fork.notes = self._native.fork(), list(self.notes)
        return fork

    def agents(self) -> Any:
        """A `pyarrow.Table` of those on the floor: id, x, y, vx, vy, goal_x, goal_y and is_standing."""
        import pyarrow as pa

        with in_python_terms():
            return pa.table(self._native.agents())

    def tracks(self, output: Name | None = None) -> Tracks:
        """Everyone's track so far."""
        path = None if output is None else Path(output).absolute()
        with in_python_terms():
            tracks = self._native.tracks()
            if path:
                tracks.save(path)
        stored = path or InMemory("simulated.parquet", tracks)
        figures = {
            "end": self.time,
            "arrived": self.arrived,
            "is_extrapolating": self.is_extrapolating,
            "overloads": self.overloads,
        }
        return Tracks(Answer(stored, repr(self), figures, None, Scratch()))

    def __repr__(self) -> str:
        counts = f"{self.present} on the floor, {self.waiting} waiting, {self.arrived} arrived"
        return f"Simulated {self.time:g} s: {counts}."


def _floor_source(floor: Input, scratch: Scratch) -> dict[str, str]:
    shapes = as_shapes(floor)
    return {"shapes": shapes.text} if shapes else {"path": as_file(floor, "floor", scratch)}


def _assignments(given: Any) -> list[list[str | float]]:
    """Gives a name and a number for each entry of the keyword `set`."""
    pairs: list[list[str | float]] = []
    for assignment in plain_value("set", OPTIONS["set"], given):
        name, _, number = assignment.rpartition("=")
        try:
            pairs.append([name.strip(), float(number)])
        except ValueError:
            raise Error(f"`set` cannot take {assignment!r}", 'write {"orca.radius": 0.22}') from None
    return pairs


def _xy(point: Any) -> list[float]:
    x, y = getattr(point, "coords", [point])[0]
    return [float(x), float(y)]
