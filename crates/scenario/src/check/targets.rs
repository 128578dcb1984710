//! The targets of a scenario: the places of its site, and its services.
//!
//! A *place* is a zone, a door or a group of spots. A *spot* is a point where one person can stand.
//! A *service* is a queue with its servers.

use flaneur_base::{Error, Result, Vec2, counted, quote};
use flaneur_continuous::scenario::{CheckedScenario, Place, SPOT_SPACING, Service, Target};
use flaneur_geometry::{Floor, Planner};
use flaneur_site::{Door, Site};

use crate::limits::SECONDS;
use crate::node::{Names, Node};
use crate::spec::{ChoiceSpec, Scenario, ServiceSpec};

/// A door has at most this many spots, however wide it is.
const MOST_DOOR_SPOTS: f64 = 1e5;
/// A spot in a door is at least this many metres from every wall.
const DOOR_CLEARANCE: f64 = 0.15;
/// The area of a door reaches this many metres to each side of its threshold.
const DOOR_HALF_DEPTH: f64 = 0.15;
/// A point where someone stands is moved this many metres from the walls, if there is room.
const STANDING_CLEARANCE: f64 = 0.2;

/// Adds the places and the services to `checked`, and returns their names.
pub(super) fn add_targets(
    spec: &Scenario,
    root: &Node,
    site: &Site,
    planner: &Planner,
    checked: &mut CheckedScenario,
    notes: &mut Vec<String>,
) -> Result<Names<Target>> {
    let mut names = Names { what: "zone, door, spot or service", all: Vec::new() };
    let mut add_name = |table: &str, name: &str, target: Target| {
        if name == ChoiceSpec::SAME || names.all.iter().any(|(taken, _)| taken == name) {
            let cause = format!("the name {} is taken", quote(name));
            let remedy = "give each zone, door, spot and service its own";
            return Err(node_of(root, table, name).fail(cause, remedy));
        }
        names.all.push((name.into(), target));
        Ok(())
    };
    for (table, place) in places_of(site, root, planner, notes)? {
        add_name(table, &place.name, Target::Place(checked.places.len()))?;
        checked.places.push(place);
    }
    for (name, service) in spec.ground.services.iter() {
        add_name("services", name, Target::Service(checked.services.len()))?;
        checked.services.push(check_service(name, service, root.at("services").at(name), planner)?);
    }
    Ok(names)
}

/// The node where errors about a target are reported. A place from the floor's file has no node of
/// its own, so it gets the node of `[floor]`.
fn node_of<'a>(root: &'a Node, table: &str, name: &str) -> &'a Node {
    root.get(table).and_then(|table| table.get(name)).unwrap_or(root.at("floor"))
}

/// Returns each place of the site with the key of its table: "zones", "doors" or "spots". It adds a
/// note for each zone that loses spots because they cannot be reached.
fn places_of(
    site: &Site,
    root: &Node,
    planner: &Planner,
    notes: &mut Vec<String>,
) -> Result<Vec<(&'static str, Place)>> {
    let mut places = Vec::new();
    for zone in &site.places.zones {
        let (spots, cut_off) = Place::spots_in(&zone.shape, planner);
        if spots.is_empty() {
            return Err(node_of(root, "zones", &zone.name).fail(
                format!("the zone {} has no room on the floor", quote(&zone.name)),
                "move it onto the floor; `flaneur sim check` draws a plan without its [[sources]]",
            ));
        }
        if cut_off > 0 {
            let lost_spots = counted(cut_off, "spot");
            let name = quote(&zone.name);
            notes.push(format!("left out {lost_spots} in {name} with no way to the rest of it"));
        }
        let area = Some(zone.shape.clone());
        places.push(("zones", Place { name: zone.name.clone(), area, spots, width: None }));
    }
    for door in &site.doors {
        let place = place_of_door(door, planner.floor());
        places.push(("doors", place.map_err(|e| node_of(root, "doors", &door.name).blame(e))?));
    }
    for (name, points) in &site.spots {
        let spots = onto_floor(points, planner.floor());
        let spots = spots.map_err(|e| node_of(root, "spots", name).blame(e))?;
        places.push(("spots", Place { name: name.clone(), area: None, spots, width: None }));
    }
    Ok(places)
}

/// Builds the place for a door: a narrow strip along its threshold, with a row of spots.
fn place_of_door(door: &Door, floor: &Floor) -> Result<Place> {
    let [from, to] = door.threshold();
    let count = (door.width() / SPOT_SPACING + 1e-9).floor().min(MOST_DOOR_SPOTS);
    let spots: Vec<_> = (0..count as u32)
        .map(|i| from.lerp(to, (f64::from(i) + 0.5) / count))
        .filter(|&spot| {
            floor.contains(spot) && floor.clearance(spot, DOOR_CLEARANCE) >= DOOR_CLEARANCE
        })
        .collect();
    if spots.is_empty() {
        let cause = format!("the door {} is blocked", quote(&door.name));
        return Err(Error::new(cause, "move the obstacle"));
    }
    let side = (to - from).normalize().perp() * DOOR_HALF_DEPTH;
    let corners = vec![from - side, to - side, to + side, from + side];
    let area = Floor::from_polygons(vec![vec![corners]])?;
    Ok(Place { name: door.name.clone(), area: Some(area), spots, width: Some(door.width()) })
}

/// Moves each point clear of the walls. A point that is far off the floor is an error.
fn onto_floor(points: &[Vec2], floor: &Floor) -> Result<Vec<Vec2>> {
    let move_onto_floor = |&point: &Vec2| {
        let Some(inside) = floor.admit(point) else {
            let cause = format!("({:.2}, {:.2}) is not on the floor", point.x, point.y);
            return Err(Error::new(cause, "give a point where a person can stand"));
        };
        Ok(floor.back_off(inside, STANDING_CLEARANCE))
    };
    points.iter().map(move_onto_floor).collect()
}

/// Builds a service. Each server and each point of the queue must be on the floor, and must be
/// reachable from the head of the queue.
fn check_service(
    name: &str,
    spec: &ServiceSpec,
    table: &Node,
    planner: &Planner,
) -> Result<Service> {
    let (servers_node, queue_node) = (table.at("servers"), table.at("queue"));
    let slots = queue_slots(&spec.queue, spec.spacing_or_usual());
    let servers = onto_floor(&spec.servers, planner.floor()).map_err(|e| servers_node.blame(e))?;
    let queue = onto_floor(&slots, planner.floor()).map_err(|e| queue_node.blame(e))?;
    let head = queue[0];
    let is_cut_off = |point: Vec2| !planner.can_reach(head, point);
    for (node, points) in [(servers_node, &servers), (queue_node, &queue)] {
        if let Some(point) = points.iter().find(|&&point| is_cut_off(point)) {
            let (x, y) = (point.x, point.y);
            return Err(node.fail(
                format!("there is no way from the head of the queue to ({x:.2}, {y:.2})"),
                "give where the customer stands, on the near side of the counter",
            ));
        }
    }
    Ok(Service { name: name.into(), servers, queue, time: spec.time.to_spread(SECONDS) })
}

/// The points where people stand in a queue: one every `spacing` metres along the line through
/// `corners`.
fn queue_slots(corners: &[Vec2], spacing: f64) -> Vec<Vec2> {
    let mut slots = Vec::new();
    // This is the distance from the start of the current stretch to the next slot.
    let mut offset = 0.0;
    for ends in corners.windows(2) {
        let length = ends[0].distance(ends[1]);
        while offset <= length + 1e-9 {
            slots.push(ends[0].move_towards(ends[1], offset));
            offset += spacing;
        }
        // What is left of the spacing carries over to the next stretch.
        offset -= length;
    }
    slots
}
