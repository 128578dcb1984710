//! The attractors of the grid: shops, windows, benches, and the queues of services.

use flaneur_base::Result;
use flaneur_grid::{AttractorDraft, AttractorForm, Storey};
use flaneur_site::Site;

use super::building::{Building, storeys_of};
use crate::limits::SECONDS;
use crate::node::Node;
use crate::spec::{AttractorSpec, Scenario, ServiceSpec};

/// Returns the cells of each storey, with its attractors and the queues of its services. If a
/// storey is not from a picture and lists no attractors, its zones become shops and its spots
/// become benches.
pub(super) fn storeys_with_attractors(
    spec: &Scenario,
    root: &Node,
    building: &Building,
) -> Result<Vec<Storey>> {
    let mut storeys = Vec::new();
    for ((storey, table), built) in storeys_of(spec, root).into_iter().zip(&building.storeys) {
        // Even an empty `[attractors]` table keeps the zones and spots from becoming attractors.
        let lists_attractors = table.get("attractors").is_some();
        let is_from_picture = storey.map.is_some();
        let mut attractors: Vec<_> = if lists_attractors || is_from_picture {
            let check = |(name, attractor)| {
                check_attractor(name, attractor, table.at("attractors").at(name), &built.site)
            };
            storey.attractors.iter().map(check).collect::<Result<_>>()?
        } else {
            places_as_attractors(&built.site).collect()
        };
        attractors.extend(storey.services.iter().map(|(name, service)| queue_of(name, service)));
        let mut cells = built.cells.clone();
        cells.attractors = attractors;
        storeys.push(cells);
    }
    Ok(storeys)
}

/// Each zone as a shop, and each group of spots as a bench.
fn places_as_attractors(site: &Site) -> impl Iterator<Item = AttractorDraft> {
    let shops = site.places.zones.iter().map(|zone| AttractorDraft {
        area: Some(zone.shape.clone()),
        ..AttractorDraft::new(&zone.name, AttractorForm::Shop)
    });
    shops.chain(site.spots.iter().map(|(name, seats)| AttractorDraft {
        points: seats.clone(),
        ..AttractorDraft::new(name, AttractorForm::Bench)
    }))
}

/// Builds the attractor on the zone or the spots of this name. Keys that are left out get the
/// defaults of the attractor's form: shop, window or bench.
fn check_attractor(
    name: &str,
    spec: &AttractorSpec,
    table: &Node,
    site: &Site,
) -> Result<AttractorDraft> {
    let Some(place) = places_as_attractors(site).find(|place| place.name == name) else {
        let known = Vec::from_iter(places_as_attractors(site).map(|place| place.name));
        return Err(table.unknown("zone or spot", name, &known).or_else("give it an `area`"));
    };
    let form = spec.form.unwrap_or(place.form);
    if spec.buy.is_some() && form != AttractorForm::Shop {
        let cause = format!("nobody buys at a {}", form.name());
        return Err(table.at("buy").fail(cause, "leave `buy` out, or make it a shop"));
    }
    let usual = AttractorDraft::new(name, form);
    Ok(AttractorDraft {
        area: place.area,
        points: place.points,
        hold: spec.hold.map_or(usual.hold, |hold| hold.to_spread(SECONDS)),
        buy: spec.buy.unwrap_or(usual.buy),
        type_name: spec.category.clone().unwrap_or(usual.type_name),
        attraction: spec.attraction.unwrap_or(usual.attraction),
        ..usual
    })
}

/// A service as an attractor of the grid.
fn queue_of(name: &str, service: &ServiceSpec) -> AttractorDraft {
    let usual = AttractorDraft::new(name, AttractorForm::Queue);
    AttractorDraft {
        servers: service.servers.clone(),
        points: service.queue.clone(),
        spacing: service.spacing_or_usual(),
        hold: service.time.to_spread(SECONDS),
        type_name: service.category.clone().unwrap_or(usual.type_name),
        attraction: service.attraction.unwrap_or(usual.attraction),
        ..usual
    }
}
