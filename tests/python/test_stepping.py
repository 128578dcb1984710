"""`flaneur.Simulation`."""

import math
import os
import signal
import threading
from pathlib import Path

import flaneur
import pytest
import shapely
from conftest import HALL, ROOT


@pytest.mark.parametrize("model", ["learned", "social-force", "orca", "sensor", "reynolds"])
def test_stepping_gives_the_tracks_of_a_whole_run(model, arrivals, library):
    options = {"model": model, "library": library if model == "learned" else None, "seed": 3}
    simulation = flaneur.Simulation(HALL, **options)
    for id, t, x, y, vx, vy, goal_x, goal_y in arrivals.rows():
        simulation.step(t - simulation.time)
        simulation.add((x, y), (goal_x, goal_y), velocity=(vx, vy), id=id)
    while simulation.present:
        simulation.step()
    whole = flaneur.simulate(floor=HALL, arrivals=arrivals, **options)
    assert simulation.arrived == 40 and simulation.tracks().to_polars().equals(
        whole.to_polars().sort("id", "t")
    )


def test_people_are_redirected_stay_wait_and_are_removed():
    simulation = flaneur.Simulation(HALL, model="orca")
    first, second = (simulation.add(shapely.Point(1, 4), goal=(15, 4), velocity=(1, 0)) for _ in range(2))
    assert (simulation.present, simulation.waiting) == (1, 1)
    with pytest.raises(flaneur.Error, match="still waiting"):
        simulation.redirect(second, (1, 1))
    simulation.step(3)
    simulation.redirect(first, (2, 7), stay=True)
    simulation.step(30)
    [agent] = simulation.agents().to_pylist()
    assert agent["id"] == first and agent["is_standing"] and math.dist((agent["x"], agent["y"]), (2, 7)) < 0.3
    assert (simulation.time, simulation.arrived) == (33, 1)
    simulation.remove(first)
    assert simulation.agents().num_rows == 0 and set(simulation.tracks().to_pandas().source) == {"simulated"}


def test_a_refusal_changes_nothing():
    simulation = flaneur.Simulation(shapely.MultiPolygon([HALL, shapely.box(20, 0, 22, 2)]), model="orca")
    walker = simulation.add((1, 1), (15, 1))
    for message, work in [
        ("off the floor", lambda: simulation.add((-5, 0), (1, 1))),
        ("off the floor", lambda: simulation.redirect(walker, (math.nan, 1))),
        ("off the floor", lambda: flaneur.Simulation(model="orca").add((math.inf, 0), (1, 1))),
        ("cannot be reached", lambda: simulation.redirect(walker, (21, 1))),
        ("entry speed", lambda: simulation.add((2, 2), (1, 1), velocity=(math.nan, 0))),
        ("used twice", lambda: simulation.add((2, 2), (1, 1), id=walker)),
        ("never added", lambda: simulation.remove(99)),
        ("out of range", lambda: simulation.step(-1)),
        ("no library", flaneur.Simulation),
        ("needs a floor", lambda: flaneur.Simulation(model="grid")),
        ("has its own floor", lambda: flaneur.Simulation(HALL, scenario="hall.toml")),
        ("`multiply` is for scenarios", lambda: flaneur.Simulation(model="orca", multiply=2)),
        ("`set` cannot take", lambda: flaneur.Simulation(model="orca", set={"orca.radius": "wide"})),
        ("reach", lambda: simulation.change_floor(HALL.difference(shapely.box(10, -1, 11, 9)))),
        ("no tracks", flaneur.Simulation(model="orca", record=False).tracks),
    ]:
        with pytest.raises(flaneur.Error, match=message):
            work()
    assert simulation.agents().select(["id", "goal_x"]).to_pylist() == [{"id": walker, "goal_x": 15}]


SCENARIO = """version = 1
duration = 60
floor.outline = [0, 0, 20, 6]
zones = { west = [0, 0, 2, 6], east = [18, 0, 20, 6] }
[[sources]]
at = "west"
to = "east"
per-minute = 40
"""
MALL = ROOT / "tests" / "fixtures" / "v1" / "mall.toml"


@pytest.fixture
def corridor():
    Path("corridor.toml").write_text(SCENARIO)
    return "corridor.toml"


def rows(tracks):
    return tracks.to_polars().sort("id", "t")


@pytest.mark.parametrize("is_on_grid", [False, True])
def test_a_scenario_that_is_stepped_forked_and_run_gives_the_tracks_of_simulate(is_on_grid, corridor):
    scenario = MALL if is_on_grid else corridor
    options = {"model": "grid", "visitors": 30} if is_on_grid else {"model": "orca", "multiply": 1.5}
    simulation = flaneur.Simulation(scenario=scenario, seed=4, duration=40, **options)
    simulation.step(15)
    assert simulation.agents().num_rows == simulation.present > 0 and not simulation.has_ended
    fork = simulation.fork()
    simulation.run()
    assert simulation.has_ended and fork.time == pytest.approx(15, abs=fork.tick)
    while not fork.has_ended:
        fork.step()
    whole = rows(flaneur.simulate(scenario, seed=4, duration=40, **options))
    assert rows(simulation.tracks()).equals(whole) and rows(fork.tracks()).equals(whole)


def test_someone_who_is_added_to_a_scenario_or_the_grid_gets_an_unused_id(corridor):
    simulation = flaneur.Simulation(scenario=corridor, model="orca")
    simulation.step(10)
    others = simulation.agents()["id"].to_pylist()
    assert others and simulation.add((15, 5), (3, 5)) > max(others)
    grid = flaneur.Simulation(HALL, model="grid")
    with pytest.raises(flaneur.Error, match="leave `stay` out"):
        grid.add((1, 1), (15, 1), stay=True)
    assert grid.add((1, 1), (15, 1)) == 1
    grid.run()
    assert grid.arrived == 1


def test_a_new_wall_delays_a_fork_and_not_its_origin():
    simulation = flaneur.Simulation(HALL, model="orca")
    simulation.add((1, 1), (15, 1), velocity=(1.3, 0))
    simulation.step(1)
    with_wall = simulation.fork()
    with_wall.change_floor(HALL.difference(shapely.box(11, 0, 12, 7)))
    simulation.run()
    with_wall.run()
    assert simulation.arrived == with_wall.arrived == 1 and with_wall.time > simulation.time + 2


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="counts threads as Linux lists them")
def test_a_simulation_keeps_its_threads_and_shares_them_with_forks():
    before = set(os.listdir("/proc/self/task"))
    simulation = flaneur.Simulation(model="orca", threads=5)
    fork = simulation.fork()
    fork.step(1)
    assert len(set(os.listdir("/proc/self/task")) - before) == 5


@pytest.mark.parametrize("model", ["orca", "grid"])
def test_a_run_obeys_ctrl_c_and_goes_on_unchanged(model, corridor):
    crowd = (
        {"scenario": corridor, "multiply": 3} if model == "orca" else {"scenario": MALL, "visitors": 50_000}
    )
    simulation = flaneur.Simulation(model=model, duration=1e6, **crowd, record=False)
    fork = simulation.fork()
    # A process that was started in the background ignores Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.run()
    assert simulation.time > 0 and not simulation.has_ended
    simulation.step(5)
    fork.step(simulation.time)
    assert (fork.agents(), fork.arrived) == (simulation.agents(), simulation.arrived)


def test_way_finding_is_chosen_as_in_a_whole_run():
    corner = shapely.from_wkt("POLYGON ((0 0, 12 0, 12 12, 8 12, 8 4, 0 4, 0 0))")

    def tracks(**options):
        simulation = flaneur.Simulation(corner, model="orca", **options)
        simulation.add((1, 1), (11, 11), velocity=(1.3, 0))
        simulation.run()
        assert simulation.overloads == [] and simulation.is_extrapolating is False
        return simulation.tracks().to_polars()

    assert tracks().equals(tracks(way_finding="lanes"))
    assert not tracks().equals(tracks(way_finding="shortest"))
    with pytest.raises(flaneur.Error, match="`way_finding` is not for the grid"):
        flaneur.Simulation(corner, model="grid", way_finding="shortest")
