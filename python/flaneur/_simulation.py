"""A simulation that is stepped from Python."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._errors import Error, in_python_terms
from ._inputs import Geometry, Input, Name, Scratch
from ._results import Tracks
from ._words import COMMANDS, words_of

Point = Sequence[float] | Geometry
LONGEST_STEP = 31 * 86_400


class Simulation:
    """People on a floor, who move when you call `step`. Lengths are metres, and times seconds from 0.

        run = flaneur.Simulation(polygon, model="orca")
        ada = run.add((1, 2), goal=(9, 2))
        run.step(3)
        run.redirect(ada, (1, 5))

    The keywords are those of `simulate`. With `record=False` no tracks are kept, and memory stays flat.
    `tick` is the time step, and `notes` says what was assumed about the inputs.
    """

    def __init__(
        self,
        floor: Input | None = None,
        *,
        model: Literal["learned", "reynolds", "social-force", "orca", "sensor"] | None = None,
        library: Name | None = None,
        preset: Literal["default", "paper"] | None = None,
        params: Name | None = None,
        set: Mapping[str, float] | None = None,
        seed: int | None = None,
        threads: int | None = None,
        record: bool = True,
    ) -> None:
        values = {"floor": floor, "model": model, "library": library, "preset": preset, "params": params}
        values |= {"output": "unused.parquet"}
        scratch = Scratch()
        words = words_of("sim run", {**values, "set": set, "seed": seed, "threads": threads}, scratch)
        with in_python_terms(COMMANDS["sim run"], scratch.path):
            self._run = _native.Stepping(words, record)
        self._last_id = 0
        self.tick: float = self._run.state()[1]
        self.notes: list[str] = self._run.notes()

    @property
    def time(self) -> float:
        """The seconds simulated so far."""
        return self._run.state()[0]

    @property
    def present(self) -> int:
        """How many are on the floor."""
        return self._run.state()[2]

    @property
    def waiting(self) -> int:
        """How many have been added, and wait for room to enter."""
        return self._run.state()[3]

    @property
    def arrived(self) -> int:
        """How many have reached their goal and left."""
        return self._run.state()[4]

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

        `velocity` also sets their pace. They leave at the goal, or stand there if they are to `stay`.
        """
        id = self._last_id + 1 if id is None else id
        with in_python_terms():
            self._run.add(id, [_pair(position), _pair(velocity), _pair(goal)], gait, stay)
        self._last_id = max(self._last_id, id)
        return id

    def redirect(self, id: int, goal: Point, *, stay: bool = False) -> None:
        """Sends someone who is on the floor to another goal."""
        with in_python_terms():
            self._run.redirect(id, _pair(goal), stay)

    def remove(self, id: int) -> None:
        """Takes someone off the floor."""
        with in_python_terms():
            self._run.remove(id)

    def step(self, seconds: float | None = None) -> None:
        """Moves everyone by one tick, or by as many as cover `seconds`."""
        if seconds is not None and not 0 <= seconds <= LONGEST_STEP:
            raise Error(f"`seconds` is {seconds}, which is out of range", f"give from 0 to {LONGEST_STEP}")
        with in_python_terms():
            self._run.step(1 if seconds is None else math.ceil(seconds / self.tick - 1e-6))

    def agents(self) -> Any:
        """A `pyarrow.Table` of those on the floor: id, x, y, vx, vy, goal_x, goal_y and is_standing."""
        import pyarrow as pa

        ids, numbers, standing = self._run.agents()
        columns = [pa.array(ids, pa.int64()), *(pa.array(own, pa.float64()) for own in numbers)]
        names = ["id", "x", "y", "vx", "vy", "goal_x", "goal_y", "is_standing"]
        return pa.table([*columns, pa.array(standing, pa.bool_())], names=names)

    def tracks(self, output: Name | None = None) -> Tracks:
        """Everyone's track so far."""
        scratch = Scratch()
        path = scratch.path / "simulated.parquet" if output is None else Path(output).absolute()
        with in_python_terms():
            self._run.write(path)
        return Tracks(path, repr(self), {"end": self.time, "arrived": self.arrived}, None, scratch)

    def __repr__(self) -> str:
        time, _, present, waiting, arrived = self._run.state()
        return f"Simulated {time:g} s: {present} on the floor, {waiting} waiting, {arrived} arrived."


def _pair(point: Any) -> list[float]:
    x, y = getattr(point, "coords", [point])[0]
    return [float(x), float(y)]
