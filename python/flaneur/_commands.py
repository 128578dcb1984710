"""The commands as functions. Without `output`, what a command makes lasts as long as its result."""

from __future__ import annotations

from typing import Any, Unpack

from . import _options
from ._call import call
from ._inputs import Input, Name
from ._keywords import COMMANDS, with_options
from ._results import Result, Table, Tracks


@with_options("tracks ingest")
def ingest(*inputs: Input, output: Name | None = None, **options: Unpack[_options.TracksIngest]) -> Tracks:
    """Reads tracks, cleans them, and merges them if there is a camera column or an input for each camera."""
    given = {"input": inputs, "output": output, **options}
    return Tracks(call("tracks ingest", given, {"output": "tracks.parquet"}))


@with_options("tracks featurize")
def featurize(
    tracks: Input, *, output: Name | None = None, **options: Unpack[_options.TracksFeaturize]
) -> Table:
    """Turns tracks into samples: what each person sensed at each step, and what they did next."""
    given = {"input": tracks, "output": output, **options}
    return Table(call("tracks featurize", given, {"output": "samples.parquet"}))


@with_options("tracks demand")
def derive_demand(
    tracks: Input, *, output: Name | None = None, **options: Unpack[_options.TracksDemand]
) -> Result:
    """Writes a scenario for `simulate`, with the entrances, trips, rates, pace and stops of a recording."""
    given = {"input": tracks, "output": output, **options}
    return Result(call("tracks demand", given, {"output": "scenario.toml"}))


@with_options("learn build-library")
def build_library(
    *samples: Input, output: Name | None = None, **options: Unpack[_options.LearnBuildLibrary]
) -> Result:
    """Builds the learned model's library from results of `featurize`."""
    given = {"samples": samples, "output": output, **options}
    return Result(call("learn build-library", given, {"output": "crowd.library"}))


@with_options("sim run")
def simulate(
    scenario: Name | None = None, *, output: Name | None = None, **options: Unpack[_options.SimRun]
) -> Tracks:
    """Simulates a scenario, or a table of `arrivals`, or the people of a recording to `replay`."""
    given = {"scenario": scenario, "output": output, **options}
    return Tracks(call("sim run", given, {"output": "simulated.parquet"}))


@with_options("eval compare")
def compare(
    real: Input, *simulated: Input, output: Name | None = None, **options: Unpack[_options.EvalCompare]
) -> Result:
    """Scores up to eight sets of tracks against a reference, in a report."""
    given = {"real": real, "simulated": simulated, "output": output, **options}
    return Result(call("eval compare", given, {"output": "report.html"}))


@with_options("eval report")
def report(tracks: Input, *, output: Name | None = None, **options: Unpack[_options.EvalReport]) -> Result:
    """Describes one set of tracks, in a report."""
    given = {"tracks": tracks, "output": output, **options}
    return Result(call("eval report", given, {"output": "report.html"}))


@with_options("calibrate")
def calibrate(
    *real: Input, output: Name | None = None, scheduler: Any = None, **options: Unpack[_options.Calibrate]
) -> Result:
    """Fits a model or a scenario to recordings. The result serves as `params` of `simulate`.

    `scheduler` is a Dask client, cluster, address or scheduler file, whose workers try the candidates.
    """
    default_names = (
        {"output": "varied.svg"}
        if options.get("vary")
        else {"output": "fitted.toml", "report": "report.html"}
    )
    given = {"real": real, "output": output, **options}
    return Result(call("calibrate", given, default_names, scheduler))


@with_options("learn tune")
def tune(
    *real: Input, output: Name | None = None, scheduler: Any = None, **options: Unpack[_options.LearnTune]
) -> Result:
    """Builds a library whose numbers are fitted to recordings. `scheduler` is as for `calibrate`."""
    default_names = {"output": "tuned.library", "report": "report.html"}
    given = {"real": real, "output": output, **options}
    return Result(call("learn tune", given, default_names, scheduler))


@with_options("run")
def run(pipeline: Name, output: Name, *, scheduler: Any = None, **options: Unpack[_options.Run]) -> Result:
    """Runs those stages of a pipeline file that are not up to date, into the folder `output`.

    The rows of a sweep's table are in `figures["sweep"]`. `scheduler` is as for `calibrate`.
    """
    given = {"file": pipeline, "output": output, **options}
    return Result(call("run", given, {}, scheduler))


def command(words: str, *inputs: Input, **options: Any) -> Result:
    """Runs any other command, as in `command("eval crowd", tracks, zone={"door": polygon})`."""
    if words not in COMMANDS:
        raise ValueError(f"there is no command {words!r}; use one of {', '.join(COMMANDS)}")
    remaining = list(inputs)
    for name, option in COMMANDS[words].items():
        if remaining and not option["flag"] and name not in options:
            options[name], remaining = (remaining, []) if option["is_list"] else (remaining[0], remaining[1:])
    if remaining:
        raise TypeError(f"`{words}` takes {len(inputs) - len(remaining)} inputs, and got {len(inputs)}")
    return Result(call(words, options, {}))
