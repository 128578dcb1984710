//! Chooses one cluster of responses, so that "left" and "right" are not averaged into "ahead".

use rand::RngExt;

use crate::Rng;
use crate::kmeans::{CLUSTERS, Clustering, distance_squared};
use crate::method::Refinements;

/// Joins clusters that have no clear gap between them. This is needed because k-means also splits
/// points that form a single cloud.
pub(crate) fn join_inseparable(
    clustering: &mut Clustering,
    points: &[[f32; 2]],
    rules: &Refinements,
) {
    // All pairs are judged before any is joined. So two clusters also end up joined if a third lies
    // between them.
    let pairs = [(0, 1), (0, 2), (1, 2)];
    let joins = pairs.map(|(a, b)| !are_apart(clustering, points, a, b, rules));
    // For each cluster, this is the lowest number among the clusters that it is joined with.
    let mut group = [0, 1, 2];
    for ((a, b), _) in pairs.into_iter().zip(joins).filter(|(_, joins)| *joins) {
        let (kept, absorbed) = (group[a].min(group[b]), group[a].max(group[b]));
        group = group.map(|label| if label == absorbed { kept } else { label });
    }
    for absorbed in (1..CLUSTERS).filter(|&cluster| group[cluster] != cluster) {
        let Clustering { centres, sizes, .. } = clustering;
        let kept = group[absorbed];
        sizes[kept] += sizes[absorbed];
        let share = sizes[absorbed] as f32 / sizes[kept] as f32;
        sizes[absorbed] = 0;
        // The centre moves to the mean of the points of both clusters.
        centres[kept] =
            [0, 1].map(|i| centres[kept][i] + share * (centres[absorbed][i] - centres[kept][i]));
    }
    for label in &mut clustering.labels[..points.len()] {
        *label = group[usize::from(*label)] as u8;
    }
}

/// Chooses a cluster. A cluster's score is `size · exp(-d²)`. Here `d` is its distance from
/// `unchanged`, the response of a walker who keeps the same velocity. The best cluster is taken,
/// unless the second best score is at least `alike` times the best score. Then one of the two is
/// picked at random, in proportion to their scores.
pub(crate) fn choose(
    clustering: &Clustering,
    unchanged: [f32; 2],
    alike: f32,
    rng: &mut Rng,
) -> usize {
    let score = |cluster: usize| match clustering.sizes[cluster] {
        // An empty cluster ranks below every other.
        0 => -1.0,
        size => size as f32 * (-distance_squared(clustering.centres[cluster], unchanged)).exp(),
    };
    let mut ranked = [0, 1, 2].map(|cluster| (score(cluster), cluster));
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let [(best_score, best), (second_score, second), _] = ranked;
    let are_scores_alike = second_score > 0.0 && second_score >= alike * best_score;
    if are_scores_alike && rng.random::<f32>() * (best_score + second_score) < second_score {
        second
    } else {
        best
    }
}

/// Whether two clusters are distinct. It compares the gap between their centres with the spread of
/// their points along the line between the centres.
fn are_apart(
    clustering: &Clustering,
    points: &[[f32; 2]],
    a: usize,
    b: usize,
    rules: &Refinements,
) -> bool {
    let Clustering { centres, sizes, labels } = clustering;
    // An empty cluster is never joined.
    if sizes[a] == 0 || sizes[b] == 0 {
        return true;
    }
    let gap = distance_squared(centres[a], centres[b]).sqrt();
    if gap < rules.least_gap {
        return false;
    }
    let axis = [0, 1].map(|i| (centres[b][i] - centres[a][i]) / gap);
    // For each cluster, this sums the squared offsets of its points from its centre, along `axis`.
    let mut squares = [0.0; CLUSTERS];
    for (point, &label) in points.iter().zip(labels) {
        let centre = centres[usize::from(label)];
        let along = (point[0] - centre[0]) * axis[0] + (point[1] - centre[1]) * axis[1];
        squares[usize::from(label)] += along * along;
    }
    let deviation = ((squares[a] + squares[b]) / (sizes[a] + sizes[b]) as f32).sqrt();
    gap >= rules.separation * deviation
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Method;
    use crate::kmeans::kmeans;

    fn groups(points: &[[f32; 2]]) -> Vec<usize> {
        let mut clustering = kmeans(points);
        join_inseparable(&mut clustering, points, &Method::DEFAULT.refinements.unwrap());
        clustering.sizes.into_iter().filter(|&size| size > 0).collect()
    }

    #[test]
    fn one_cloud_stays_whole_and_two_stay_apart() {
        let line: Vec<_> = (0..48).map(|i| [0.0, i as f32 / 40.0]).collect();
        assert_eq!(groups(&line), [48]);
        let sides: Vec<_> = (0..48).map(|i| [i as f32 / 400.0, (i % 2) as f32 - 0.5]).collect();
        assert_eq!(groups(&sides), [24, 24]);
    }

    #[test]
    fn large_near_clusters_win_and_the_worst_is_never_drawn() {
        let mut rng = Rng::seed_from_u64(1);
        let mut picks = |sizes, centres| {
            let clustering = Clustering { centres, sizes, labels: [0; _] };
            let mut picks = [0; CLUSTERS];
            (0..1000).for_each(|_| picks[choose(&clustering, [0.0; 2], 0.8, &mut rng)] += 1);
            picks
        };
        let same = [[0.5, 0.0], [-0.5, 0.0], [0.0, 0.5]];
        assert_eq!(picks([5, 30, 13], same), [0, 1000, 0]);
        assert_eq!(picks([16; 3], [[1.0, 0.0], [0.0, 1.5], [0.1, 0.0]]), [0, 0, 1000]);
        let alike = picks([17, 15, 16], same);
        assert!(alike[1] == 0 && (450..580).contains(&alike[0]), "{alike:?}");
    }
}
