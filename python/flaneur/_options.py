"""The keywords of each function. `python/tools/write_options.py` writes this file."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._inputs import Input, Name

# A mapping gives NAME=VALUE pairs.
Text = str | Sequence[str] | Mapping[str, Any]
Model = Literal["learned", "reynolds", "social-force", "orca", "sensor", "grid"]
Preset = Literal["default", "paper"]


class TracksIngest(TypedDict, total=False):
    fps: float | None
    unit: Text | None
    scale: float | None
    rig: Input | None
    columns: Text | None
    class_: Text | None
    time_unit: Text | None
    decimal: Text | None
    date_order: Text | None
    timezone: Text | None
    encoding: Text | None
    sheet: Text | None
    skip_bad_rows: bool | None
    no_clean: bool | None
    max_gap: float | None
    fill_gaps: float | None
    smooth: float | None
    crop: Text | None
    stitch: bool | None
    no_merge: bool | None
    floor: Input | None
    max_offset: float | None
    min_duration: float | None
    provenance: Name | None
    output_fps: float | None
    threads: int | None


class TracksFeaturize(TypedDict, total=False):
    floor: Input | None
    step: float | None
    sight: float | None
    radius: float | None
    radius_per_speed: float | None
    way_finding: Literal["lanes", "shortest"] | None
    threads: int | None


class TracksDemand(TypedDict, total=False):
    floor: Input | None
    gate_radius: float | None
    threads: int | None


class LearnBuildLibrary(TypedDict, total=False):
    threads: int | None


class LearnTune(TypedDict, total=False):
    samples: Input | Sequence[Input] | None
    leave_out: Input | Sequence[Input] | None
    preset: Literal["default", "paper"] | None
    floor: Input | Sequence[Input] | None
    fit: Text | None
    params: Input | None
    objective: Text | None
    nodes: int | None
    report: Name | None
    seed: int | None
    optimiser: Literal["cma-es", "hill-climbing"] | None
    budget: int | None
    minutes: float | None
    restarts: int | None
    seeds: int | None
    no_screen: bool | None
    climb_step: float | None
    climb_rounds: int | None
    climb_threshold: float | None
    hold_back: float | None
    test: Input | Sequence[Input] | None
    threads: int | None


class SimRun(TypedDict, total=False):
    model: Literal["learned", "reynolds", "social-force", "orca", "sensor", "grid"] | None
    library: Input | None
    preset: Literal["default", "paper"] | None
    without: Literal["k-means", "regression", "guard", "learning"] | Sequence[Literal["k-means", "regression", "guard", "learning"]] | None
    exact: bool | None
    way_finding: Literal["lanes", "shortest"] | None
    floor: Input | None
    arrivals: Input | None
    replay: Input | None
    params: Input | None
    set: Text | None
    seed: int | None
    multiply: float | None
    duration: float | None
    map: Input | None
    features: Input | None
    visitors: int | None
    agent: Input | Sequence[Input] | None
    cell: float | None
    report: Name | None
    threads: int | None


class EvalCompare(TypedDict, total=False):
    export: Name | None
    title: Text | None
    seed: int | None
    nodes: int | None
    node_layout: Literal["centres", "random"] | None
    floor: Input | None
    zone: Text | None
    line: Text | None
    places: Input | None
    speed_window: float | None
    cut_off: float | None
    step: float | None
    divider_min: float | None
    divider_max: float | None
    pattern: int | None
    tolerance: float | None
    absolute_tolerance: float | Sequence[float] | None
    threads: int | None


class EvalReport(TypedDict, total=False):
    export: Name | None
    title: Text | None
    seed: int | None
    nodes: int | None
    node_layout: Literal["centres", "random"] | None
    start: float | None
    end: float | None
    floor: Input | None
    zone: Text | None
    line: Text | None
    places: Input | None
    speed_window: float | None
    cut_off: float | None
    step: float | None
    divider_min: float | None
    divider_max: float | None
    pattern: int | None
    tolerance: float | None
    absolute_tolerance: float | Sequence[float] | None
    threads: int | None


class Calibrate(TypedDict, total=False):
    scenario: Input | None
    model: Literal["learned", "reynolds", "social-force", "orca", "sensor", "grid"] | None
    library: Input | None
    duration: float | None
    truth: Input | None
    scatter: float | None
    dummy: Text | None
    vary: Text | None
    floor: Input | Sequence[Input] | None
    fit: Text | None
    params: Input | None
    objective: Text | None
    nodes: int | None
    report: Name | None
    seed: int | None
    optimiser: Literal["cma-es", "hill-climbing"] | None
    budget: int | None
    minutes: float | None
    restarts: int | None
    seeds: int | None
    no_screen: bool | None
    climb_step: float | None
    climb_rounds: int | None
    climb_threshold: float | None
    hold_back: float | None
    test: Input | Sequence[Input] | None
    threads: int | None


class LayoutImport(TypedDict, total=False):
    part: int | None
    brief: Input | None
    venue: Literal["mall", "station", "theme-park", "campus"] | None
    wishes: Text | None
    mix: Text | None
    weights: Text | None
    type: Text | None
    shoppers: int | None
    duration: float | None
    threads: int | None


class LayoutScore(TypedDict, total=False):
    seed: int | None
    seeds: int | None
    part: int | None
    brief: Input | None
    venue: Literal["mall", "station", "theme-park", "campus"] | None
    wishes: Text | None
    mix: Text | None
    weights: Text | None
    type: Text | None
    shoppers: int | None
    duration: float | None
    threads: int | None


class LayoutOptimize(TypedDict, total=False):
    report: Name | None
    lock: Text | None
    free_entrances: bool | None
    exact: bool | None
    count: int | None
    budget: int | None
    restarts: int | None
    seed: int | None
    part: int | None
    brief: Input | None
    venue: Literal["mall", "station", "theme-park", "campus"] | None
    wishes: Text | None
    mix: Text | None
    weights: Text | None
    type: Text | None
    shoppers: int | None
    duration: float | None
    threads: int | None


class LayoutExport(TypedDict, total=False):
    features: Input | None
    model: Literal["learned", "reynolds", "social-force", "orca", "sensor", "grid"] | None
    part: int | None
    brief: Input | None
    venue: Literal["mall", "station", "theme-park", "campus"] | None
    wishes: Text | None
    mix: Text | None
    weights: Text | None
    type: Text | None
    shoppers: int | None
    duration: float | None
    threads: int | None


class Run(TypedDict, total=False):
    seed: int | None
    force: bool | None
    threads: int | None
