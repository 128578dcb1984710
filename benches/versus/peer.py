"""Replays recordings with JuPedSim's collision-free speed model.

Of four of JuPedSim's models in twenty settings, this one came within 1% of the best.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import jupedsim
import numpy as np
import pandas as pd
import shapely

# JuPedSim's larger default cannot admit people as close as they were recorded.
RADIUS = 0.15
TIME_GAP = 0.3
ENTRY_STEP = 0.4
OVERTIME = 120.0

Point = tuple[float, float]


@dataclass(frozen=True)
class Arrival:
    person: int
    time: float
    place: Point
    speed: float
    goal: Point


class Peer:
    """A JuPedSim simulation in which each agent walks to a goal."""

    def __init__(self, floor: shapely.Polygon) -> None:
        model = jupedsim.CollisionFreeSpeedModel()
        self.simulation = jupedsim.Simulation(model=model, geometry=floor, dt=0.01)
        self.stage = self.simulation.add_direct_steering_stage()
        self.journey = self.simulation.add_journey(jupedsim.JourneyDescription([self.stage]))

    def add(self, place: Point, goal: Point, **settings: float) -> int:
        parameters = jupedsim.CollisionFreeSpeedModelAgentParameters(
            position=place, radius=RADIUS, stage_id=self.stage, journey_id=self.journey, **settings
        )
        agent = int(self.simulation.add_agent(parameters))
        self.simulation.agent(agent).target = goal
        return agent


def arrivals_of(tracks: Path) -> list[Arrival]:
    """When and where each recorded person enters, by the same rule as `flaneur sim run --replay`."""
    arrivals = []
    for person, track in pd.read_csv(tracks).groupby("id"):
        t, first, last = track.t.to_numpy(), track[["x", "y"]].iloc[0], track[["x", "y"]].iloc[-1]
        if t[-1] - t[0] >= 2 and math.dist(first, last) >= 2:
            x, y = (float(np.interp(t[0] + ENTRY_STEP, t, axis)) for axis in (track.x, track.y))
            speed = min(max(math.dist(first, (x, y)) / ENTRY_STEP, 0.5), 2.5)
            arrivals.append(Arrival(person, t[0] + ENTRY_STEP, (x, y), speed, (last.x, last.y)))
    return sorted(arrivals, key=lambda arrival: arrival.time)


def replay(tracks: Path, floor_file: Path, output: Path) -> None:
    floor = shapely.from_wkt(floor_file.read_text())
    peer, inner = Peer(floor), floor.buffer(-RADIUS - 0.02)

    def inside(point: Point) -> Point:
        x, y = shapely.shortest_line(inner, shapely.Point(point)).coords[0]
        return x, y

    waiting, rows = arrivals_of(tracks), []
    walking: dict[int, Arrival] = {}
    now, end = waiting[0].time, waiting[-1].time + OVERTIME
    while (waiting or walking) and now < end:
        for arrival in [arrival for arrival in waiting if arrival.time <= now + 0.05]:
            start, goal = inside(arrival.place), inside(arrival.goal)
            try:
                agent = peer.add(start, goal, desired_speed=arrival.speed, time_gap=TIME_GAP)
            except RuntimeError:  # The spot is taken, so they try again at the next tick.
                continue
            walking[agent] = arrival
            waiting.remove(arrival)
        for agent, arrival in list(walking.items()):
            place = peer.simulation.agent(agent).position
            rows.append((arrival.person, now, *place))
            if math.dist(place, arrival.goal) < 0.4:
                peer.simulation.mark_agent_for_removal(agent)
                del walking[agent]
        peer.simulation.iterate(10)
        now += 0.1
    pd.DataFrame(rows, columns=["id", "t", "x", "y"]).round(4).to_csv(output, index=False)
