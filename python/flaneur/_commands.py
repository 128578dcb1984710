"""The commands as functions. Without `output`, a file lasts as long as its result."""

from __future__ import annotations

from typing import Any, Unpack

from . import _options
from ._call import call
from ._inputs import Input, Name
from ._results import Result, Table, Tracks
from ._words import COMMANDS, with_options


@with_options("tracks ingest")
def ingest(*inputs: Input, output: Name | None = None, **options: Unpack[_options.TracksIngest]) -> Tracks:
    """Reads tracks, cleans them, and merges them if there is a camera column or an input for each camera."""
    return call(
        Tracks, "tracks ingest", {"input": inputs, "output": output, **options}, {"output": "tracks.parquet"}
    )


@with_options("tracks featurize")
def featurize(
    tracks: Input, *, output: Name | None = None, **options: Unpack[_options.TracksFeaturize]
) -> Table:
    """Turns tracks into samples: what each person sensed at each step, and what they did next."""
    values = {"input": tracks, "output": output, **options}
    return call(Table, "tracks featurize", values, {"output": "samples.parquet"})


@with_options("tracks demand")
def derive_demand(
    tracks: Input, *, output: Name | None = None, **options: Unpack[_options.TracksDemand]
) -> Result:
    """Writes a scenario for `simulate`, with the entrances, trips, rates, pace and stops of a recording."""
    return call(
        Result, "tracks demand", {"input": tracks, "output": output, **options}, {"output": "scenario.toml"}
    )


@with_options("learn build-library")
def build_library(
    *samples: Input, output: Name | None = None, **options: Unpack[_options.LearnBuildLibrary]
) -> Result:
    """Builds the learned model's library from results of `featurize`."""
    values = {"samples": samples, "output": output, **options}
    return call(Result, "learn build-library", values, {"output": "crowd.library"})


@with_options("sim run")
def simulate(
    scenario: Name | None = None, *, output: Name | None = None, **options: Unpack[_options.SimRun]
) -> Tracks:
    """Simulates a scenario, or a table of `arrivals`, or the people of a recording to `replay`."""
    return call(
        Tracks,
        "sim run",
        {"scenario": scenario, "output": output, **options},
        {"output": "simulated.parquet"},
    )


@with_options("eval compare")
def compare(
    real: Input, *simulated: Input, output: Name | None = None, **options: Unpack[_options.EvalCompare]
) -> Result:
    """Scores up to eight sets of tracks against a reference, in a report."""
    values = {"real": real, "simulated": simulated, "output": output, **options}
    return call(Result, "eval compare", values, {"output": "report.html"})


@with_options("eval report")
def report(tracks: Input, *, output: Name | None = None, **options: Unpack[_options.EvalReport]) -> Result:
    """Describes one set of tracks, in a report."""
    return call(
        Result, "eval report", {"tracks": tracks, "output": output, **options}, {"output": "report.html"}
    )


@with_options("calibrate")
def calibrate(
    *real: Input, output: Name | None = None, scheduler: Any = None, **options: Unpack[_options.Calibrate]
) -> Result:
    """Fits a model or a scenario to recordings. The result serves as `params` of `simulate`.

    `scheduler` is a Dask client, cluster, address or scheduler file, whose workers try the candidates.
    """
    files = (
        {"output": "varied.svg"}
        if options.get("vary")
        else {"output": "fitted.toml", "report": "report.html"}
    )
    return call(Result, "calibrate", {"real": real, "output": output, **options}, files, scheduler)


@with_options("learn tune")
def tune(
    *real: Input, output: Name | None = None, scheduler: Any = None, **options: Unpack[_options.LearnTune]
) -> Result:
    """Builds a library whose numbers are fitted to recordings. `scheduler` is as for `calibrate`."""
    files = {"output": "tuned.library", "report": "report.html"}
    return call(Result, "learn tune", {"real": real, "output": output, **options}, files, scheduler)


@with_options("run")
def run(pipeline: Name, output: Name, *, scheduler: Any = None, **options: Unpack[_options.Run]) -> Result:
    """Runs those stages of a pipeline file that are not up to date, into the folder `output`.

    The rows of a sweep's table are in `figures["sweep"]`. `scheduler` is as for `calibrate`.
    """
    return call(Result, "run", {"file": pipeline, "output": output, **options}, {}, scheduler)


def command(words: str, *inputs: Input, **options: Any) -> Result:
    """Runs any other command, as in `command("eval crowd", tracks, zone={"door": polygon})`."""
    if words not in COMMANDS:
        raise ValueError(f"there is no command {words!r}; use one of {', '.join(COMMANDS)}")
    left = list(inputs)
    for name, own in COMMANDS[words].items():
        if left and not own["flag"] and name not in options:
            options[name], left = (left, []) if own["is_list"] else (left[0], left[1:])
    if left:
        raise TypeError(f"`{words}` takes {len(inputs) - len(left)} inputs, and got {len(inputs)}")
    return call(Result, words, options, {})
