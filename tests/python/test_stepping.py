import math

import flaneur
import pytest
import shapely
from conftest import HALL


@pytest.mark.parametrize("model", ["learned", "social-force", "orca", "sensor", "reynolds"])
def test_stepping_gives_the_tracks_of_a_whole_run(model, arrivals, library):
    options = {"model": model, "library": library if model == "learned" else None, "seed": 3}
    run = flaneur.Simulation(HALL, **options)
    for id, t, x, y, vx, vy, goal_x, goal_y in arrivals.rows():
        run.step(t - run.time)
        run.add((x, y), (goal_x, goal_y), velocity=(vx, vy), id=id)
    while run.present:
        run.step()
    whole = flaneur.simulate(floor=HALL, arrivals=arrivals, **options)
    assert run.arrived == 40 and run.tracks().to_polars().equals(whole.to_polars().sort("id", "t"))


def test_people_are_redirected_stay_wait_and_are_removed():
    run = flaneur.Simulation(HALL, model="orca")
    first, second = (run.add(shapely.Point(1, 4), goal=(15, 4), velocity=(1, 0)) for _ in range(2))
    assert (run.present, run.waiting) == (1, 1)
    with pytest.raises(flaneur.Error, match="still waiting"):
        run.redirect(second, (1, 1))
    run.step(3)
    run.redirect(first, (2, 7), stay=True)
    run.step(30)
    [own] = run.agents().to_pylist()
    assert own["id"] == first and own["is_standing"] and math.dist((own["x"], own["y"]), (2, 7)) < 0.3
    assert (run.time, run.arrived) == (33, 1)
    run.remove(first)
    assert run.agents().num_rows == 0 and set(run.tracks().to_pandas().source) == {"simulated"}


def test_a_refusal_changes_nothing():
    run = flaneur.Simulation(shapely.MultiPolygon([HALL, shapely.box(20, 0, 22, 2)]), model="orca")
    own = run.add((1, 1), (15, 1))
    for message, work in [
        ("off the floor", lambda: run.add((-5, 0), (1, 1))),
        ("off the floor", lambda: run.redirect(own, (math.nan, 1))),
        ("off the floor", lambda: flaneur.Simulation(model="orca").add((math.inf, 0), (1, 1))),
        ("cannot be reached", lambda: run.redirect(own, (21, 1))),
        ("entry speed", lambda: run.add((2, 2), (1, 1), velocity=(math.nan, 0))),
        ("used twice", lambda: run.add((2, 2), (1, 1), id=own)),
        ("never added", lambda: run.remove(99)),
        ("out of range", lambda: run.step(-1)),
        ("no library", flaneur.Simulation),
        ("cannot be stepped", lambda: flaneur.Simulation(model="grid")),
        ("no tracks", flaneur.Simulation(model="orca", record=False).tracks),
    ]:
        with pytest.raises(flaneur.Error, match=message):
            work()
    assert run.agents().select(["id", "goal_x"]).to_pylist() == [{"id": own, "goal_x": 15}]
