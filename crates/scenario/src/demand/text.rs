//! Writes what was derived as a scenario, laid out to be edited.

use flaneur_geometry::Floor;

use super::Derived;

pub(super) fn scenario(derived: &Derived, floor: &Floor, name: &str) -> String {
    let Derived { gates, stops, trips, pace: [pace, deviation], .. } = derived;
    let title = toml::Value::from(format!("A simulated crowd like that of {name}"));
    let outline = floor.to_wkt().replace("),(", "),\n(");
    let mut text = format!(
        "version = 1\ntitle = {title}\nmultiply = 1  # 2 for twice as many people\n\n\
         [floor]\noutline = \"\"\"\n{outline}\"\"\"\n\
         obstacles = []  # add a wall: [[x0, y0, x1, y1]]\nopenings = []  # take one away\n\n\
         [kinds.person]\npace = {{ mean = {pace:.2}, sd = {deviation:.2} }}\n\n[zones]\n"
    );
    let zones = gates.iter().map(|own| (&own.name, own.zone));
    for (name, zone) in
        zones.chain(stops.iter().filter(|own| own.people > 0).map(|own| (&own.name, own.zone)))
    {
        text += &format!("{name} = {zone:?}\n");
    }
    let weights = |counts: &[usize], name: &dyn Fn(usize) -> String| {
        let each = counts
            .iter()
            .enumerate()
            .filter(|own| *own.1 > 0)
            .map(|(own, count)| format!("{} = {count}", name(own)));
        format!("{{ {} }}", Vec::from_iter(each).join(", "))
    };
    for (gate, trips) in gates.iter().zip(trips).filter(|own| !own.0.rates.is_empty()) {
        let (name, exits) = (&gate.name, weights(trips, &|own| gates[own].name.clone()));
        let rates = gate
            .rates
            .iter()
            .map(|[time, rate]| format!("[{time}, {}]", (rate * 1e4).round() / 1e4));
        text += &format!(
            "\n[[sources]]\nat = \"{name}\"\nper-minute = [{}]\n",
            Vec::from_iter(rates).join(", ")
        );
        let (people, stoppers) = (trips.iter().sum::<usize>(), gate.stoppers.iter().sum::<usize>());
        if stoppers == 0 {
            text += &format!("to = {exits}\n");
            continue;
        }
        // The stays of the stops that this gate's people make, pooled.
        let mean_of = |of: &dyn Fn([f64; 2]) -> f64| {
            stops
                .iter()
                .zip(&gate.stoppers)
                .map(|(stop, &count)| of(stop.stay) * count as f64)
                .sum::<f64>()
                / stoppers as f64
        };
        let stay = mean_of(&|[mean, _]| mean);
        let spread = (mean_of(&|[mean, deviation]| mean * mean + deviation * deviation)
            - stay * stay)
            .max(0.0)
            .sqrt();
        text += &format!(
            "state = {{ from-{name} = {}, stopping-from-{name} = {stoppers} }}\n\n\
             [states.from-{name}]\ntarget = {exits}\n\n\
             [states.stopping-from-{name}]\ntarget = {}\n\
             next = [{{ stayed = {{ distribution = \"lognormal\", mean = {stay:.1}, sd = {spread:.1} }}, to = \"from-{name}\" }}]\n",
            people - stoppers,
            weights(&gate.stoppers, &|own| stops[own].name.clone()),
        );
    }
    text
}
