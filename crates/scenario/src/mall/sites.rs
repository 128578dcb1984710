//! The `[attractors]`, `[services]` and `[links]` of a mall.

use flaneur_base::{Result, quote};
use flaneur_grid::{AttractorDraft, Form, LinkDraft, Storey};
use flaneur_site::Site;

use super::building::{Building, tables};
use crate::node::{Names, Node};
use crate::places::{queue_corners, queue_spacing};
use crate::values::{SECONDS, area, points, spread};

const ATTRACTIONS: std::ops::RangeInclusive<f64> = 0.0..=1000.0;
/// Whether it goes both ways, its seconds, and how many it takes in a minute.
const LINKS: [(&str, (bool, f64, f64)); 2] =
    [("escalator", (false, 20.0, 75.0)), ("stairs", (true, 15.0, 50.0))];

/// The storeys, each with its sites.
pub(super) fn furnished(root: &Node, building: &Building) -> Result<Vec<Storey>> {
    let furnish = |(node, (storey, plan)): (&Node, &(Storey, Site))| {
        let mut sites: Vec<_> = match node.get("attractors").or(node.get("map")) {
            Some(_) => node
                .named("attractors")?
                .iter()
                .map(|own| attractor(own, plan))
                .collect::<Result<_>>()?,
            None => places(plan).collect(),
        };
        for own in node.named("services")? {
            sites.push(queue(own)?);
        }
        let mut storey = storey.clone();
        storey.sites = sites;
        Ok(storey)
    };
    tables(root)?.iter().zip(&building.storeys).map(furnish).collect()
}

/// Each zone as a shop, and each group of spots as a bench.
fn places(plan: &Site) -> impl Iterator<Item = AttractorDraft> {
    let shops = plan.places.zones.iter().map(|own| AttractorDraft {
        area: Some(own.shape.clone()),
        ..AttractorDraft::new(&own.name, Form::Shop)
    });
    shops.chain(plan.spots.iter().map(|(name, seats)| AttractorDraft {
        points: seats.clone(),
        ..AttractorDraft::new(name, Form::Bench)
    }))
}

fn attractor(node: &Node, plan: &Site) -> Result<AttractorDraft> {
    node.allow(&["area", "form", "type", "attraction", "hold", "buy"])?;
    let Some(place) = places(plan).find(|own| own.name == node.key) else {
        let known = Vec::from_iter(places(plan).map(|own| own.name));
        return Err(node.unknown("zone or spot", &node.key, &known).or_else("give it an `area`"));
    };
    let forms = [Form::Shop, Form::Window, Form::Bench].map(|own| (own.name(), own));
    let form = node.optional("form", |own| own.one_of(&forms))?.unwrap_or(place.form);
    let mut site = AttractorDraft {
        area: place.area,
        points: place.points,
        ..AttractorDraft::new(&node.key, form)
    };
    site.hold = node.optional("hold", |own| spread(own, SECONDS))?.unwrap_or(site.hold);
    if let Some(own) = node.get("buy").filter(|_| form != Form::Shop) {
        return Err(own.fail(
            format!("nobody buys at a {}", form.name()),
            "leave `buy` out, or make it a shop",
        ));
    }
    site.buy = node.optional("buy", |own| own.number(0.0..=1.0))?.unwrap_or(site.buy);
    with_appeal(node, site)
}

fn queue(node: &Node) -> Result<AttractorDraft> {
    node.allow(&["servers", "queue", "spacing", "time", "type", "attraction"])?;
    let site = AttractorDraft {
        servers: points(node.required("servers", "servers = [[8, 3], [8, 4.5]]")?)?,
        points: queue_corners(node)?,
        spacing: queue_spacing(node)?,
        hold: spread(node.required("time", "time = { mean = 60, sd = 20 }")?, SECONDS)?,
        ..AttractorDraft::new(&node.key, Form::Queue)
    };
    with_appeal(node, site)
}

fn with_appeal(node: &Node, site: AttractorDraft) -> Result<AttractorDraft> {
    Ok(AttractorDraft {
        sort: node.optional("type", |own| own.text().map(String::from))?.unwrap_or(site.sort),
        attraction: node
            .optional("attraction", |own| own.number(ATTRACTIONS))?
            .unwrap_or(site.attraction),
        ..site
    })
}

pub(super) fn links(root: &Node, building: &Building) -> Result<Vec<LinkDraft>> {
    let names = building.storeys.iter().map(|own| own.0.name.clone()).filter(|own| !own.is_empty());
    let storeys = Names { what: "storey", all: names.zip(0..).collect() };
    let conveyor = |node: &Node| {
        node.allow(&["form", "from", "to", "start", "end", "seconds", "per-minute"])?;
        let (is_two_way, seconds, per_minute) =
            node.required("form", "form = \"escalator\"")?.one_of(&LINKS)?;
        let [from, to] = ["from", "to"].map(|key| {
            let own = node.required(key, &format!("{key} = \"ground\""))?;
            storeys.find(own.text()?, own)
        });
        let (from, to) = (from?, to?);
        if from == to {
            return Err(node.fail(
                format!("{} ends on the storey where it starts", quote(&node.key)),
                "name two storeys",
            ));
        }
        let start = area(node.required("start", "start = [10, 4, 11, 5]")?)?;
        let end = node.optional("end", area)?.unwrap_or_else(|| start.clone());
        Ok(LinkDraft {
            name: node.key.clone(),
            ends: [(from, start), (to, end)],
            is_two_way,
            // Any shorter would be no gap in a track, but a leap across the plan.
            seconds: node.optional("seconds", |own| own.number(3.0..=600.0))?.unwrap_or(seconds),
            per_minute: node
                .optional("per-minute", |own| own.number(0.1..=1000.0))?
                .unwrap_or(per_minute),
        })
    };
    root.named("links")?.iter().map(conveyor).collect()
}
