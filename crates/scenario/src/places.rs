//! The targets of a scenario: the places of its plan, and its `[services]`.

use flaneur_base::{Error, Result, Vec2, counted, quote};
use flaneur_geometry::{Floor, Planner};
use flaneur_sim::scenario::{CheckedScenario, Place, SPOT_SPACING, Service, Target};
use flaneur_site::{Door, Site};

use crate::node::{Names, Node};
use crate::values::{SECONDS, points, spread};

/// Between two people in a queue, in metres.
const QUEUE_SPACING: f64 = 0.8;
const LONGEST_QUEUE: f64 = 1000.0;
/// In place of a target: the one that someone has already.
pub(crate) const SAME: &str = "same";

pub(crate) fn read(
    root: &Node,
    plan: &Site,
    planner: &Planner,
    scenario: &mut CheckedScenario,
    notes: &mut Vec<String>,
) -> Result<Names<Target>> {
    let mut names = Names { what: "zone, door, spot or service", all: Vec::new() };
    let blame = |table: &str, name: &str, error: Error| {
        root.get(table)
            .and_then(|own| own.get(name))
            .or(root.get("floor"))
            .unwrap_or(root)
            .blame(error)
    };
    let mut add = |table: &str, name: &str, target: Target| {
        if name == SAME || names.all.iter().any(|own| own.0 == name) {
            let cause = format!("the name {} is taken", quote(name));
            return Err(blame(
                table,
                name,
                Error::new(cause, "give each zone, door, spot and service its own"),
            ));
        }
        names.all.push((name.into(), target));
        Ok(())
    };
    let mut places = Vec::new();
    for zone in &plan.places.zones {
        let (spots, apart) = Place::spots_in(&zone.shape, planner);
        if spots.is_empty() {
            let cause = format!("the zone {} has no room on the floor", quote(&zone.name));
            let error = Error::new(
                cause,
                "move it onto the floor; `flaneur sim check` draws a plan without its [[sources]]",
            );
            return Err(blame("zones", &zone.name, error));
        }
        notes.extend((apart > 0).then(|| {
            format!(
                "left out {} in {} with no way to the rest of it",
                counted(apart, "spot"),
                quote(&zone.name)
            )
        }));
        places.push((
            "zones",
            Place { name: zone.name.clone(), area: Some(zone.shape.clone()), spots, width: None },
        ));
    }
    for door in &plan.doors {
        places.push((
            "doors",
            threshold(door, planner.floor()).map_err(|e| blame("doors", &door.name, e))?,
        ));
    }
    for (name, spots) in &plan.spots {
        let spots =
            on_floor(spots.clone(), planner.floor()).map_err(|e| blame("spots", name, e))?;
        places.push(("spots", Place { name: name.clone(), area: None, spots, width: None }));
    }
    for (table, place) in places {
        add(table, &place.name, Target::Place(scenario.places.len()))?;
        scenario.places.push(place);
    }
    for node in root.named("services")? {
        add("services", &node.key, Target::Service(scenario.services.len()))?;
        scenario.services.push(service(node, planner)?);
    }
    Ok(names)
}

fn threshold(door: &Door, floor: &Floor) -> Result<Place> {
    let ([from, to], count) =
        (door.threshold(), (door.width() / SPOT_SPACING + 1e-9).floor().min(1e5));
    let spots = (0..count as u32).map(|i| from.lerp(to, (f64::from(i) + 0.5) / count));
    let spots: Vec<_> =
        spots.filter(|&own| floor.contains(own) && floor.clearance(own, 0.15) >= 0.15).collect();
    if spots.is_empty() {
        return Err(Error::new(
            format!("the door {} is blocked", quote(&door.name)),
            "move the obstacle",
        ));
    }
    let side = (to - from).normalize().perp() * 0.15;
    let area =
        Floor::from_polygons(vec![vec![vec![from - side, to - side, to + side, from + side]]])?;
    Ok(Place { name: door.name.clone(), area: Some(area), spots, width: Some(door.width()) })
}

fn on_floor(points: Vec<Vec2>, floor: &Floor) -> Result<Vec<Vec2>> {
    let admit = |point: Vec2| {
        floor.admit(point).map(|own| floor.back_off(own, 0.2)).ok_or_else(|| {
            let cause = format!("({:.2}, {:.2}) is not on the floor", point.x, point.y);
            Error::new(cause, "give a point where a person can stand")
        })
    };
    points.into_iter().map(admit).collect()
}

fn service(node: &Node, planner: &Planner) -> Result<Service> {
    node.allow(&["servers", "queue", "spacing", "time"])?;
    let servers = node.required("servers", "servers = [[8, 3], [8, 4.5]]")?;
    let (corners, spacing, line) =
        (queue_corners(node)?, queue_spacing(node)?, node.required("queue", "")?);
    let (mut slots, mut ahead) = (Vec::new(), 0.0);
    for ends in corners.windows(2) {
        let length = ends[0].distance(ends[1]);
        while ahead <= length + 1e-9 {
            slots.push(ends[0].move_towards(ends[1], ahead));
            ahead += spacing;
        }
        ahead -= length;
    }
    let service = Service {
        name: node.key.clone(),
        servers: on_floor(points(servers)?, planner.floor()).map_err(|e| servers.blame(e))?,
        queue: on_floor(slots, planner.floor()).map_err(|e| line.blame(e))?,
        time: spread(node.required("time", "time = { mean = 60, sd = 20 }")?, SECONDS)?,
    };
    for (node, points) in [(servers, &service.servers), (line, &service.queue)] {
        if let Some(own) =
            points.iter().find(|&&own| planner.route(service.queue[0], own, 1.0).is_none())
        {
            let cause = format!(
                "there is no way from the head of the queue to ({:.2}, {:.2})",
                own.x, own.y
            );
            return Err(
                node.fail(cause, "give where the customer stands, on the near side of the counter")
            );
        }
    }
    Ok(service)
}

pub(crate) fn queue_corners(service: &Node) -> Result<Vec<Vec2>> {
    let line = service.required("queue", "queue = [[6, 4], [1, 4]], from its head to its end")?;
    let corners = points(line)?;
    if corners.len() < 2
        || corners.windows(2).map(|own| own[0].distance(own[1])).sum::<f64>() > LONGEST_QUEUE
    {
        return Err(
            line.is_not(&format!("a line of at most {LONGEST_QUEUE} m"), "[[6, 4], [1, 4]]")
        );
    }
    Ok(corners)
}

pub(crate) fn queue_spacing(service: &Node) -> Result<f64> {
    Ok(service.optional("spacing", |own| own.number(0.5..=5.0))?.unwrap_or(QUEUE_SPACING))
}
