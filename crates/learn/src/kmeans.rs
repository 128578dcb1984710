//! Lloyd's k-means for the few dozen responses of one decision, on the stack.

use crate::index::MAX_K;

/// The paper's K.
pub const CLUSTERS: usize = 3;
const MAX_ROUNDS: usize = 20;

/// Up to three clusters. There are fewer only if there are fewer distinct points.
#[derive(Debug, Clone, Copy)]
pub struct Clustering {
    pub centres: [[f32; 2]; CLUSTERS],
    /// Zero for a cluster that is not used.
    pub sizes: [usize; CLUSTERS],
    /// The cluster of each point.
    pub labels: [u8; MAX_K],
}

/// Clusters from 1 to [`MAX_K`] points. It starts from points far apart, so it needs no seed.
pub fn kmeans(points: &[[f32; 2]]) -> Clustering {
    let centres = far_apart(points);
    let mut result = Clustering { centres, sizes: [0; CLUSTERS], labels: [0; MAX_K] };
    for _ in 0..MAX_ROUNDS {
        let mut sums = [[0.0; 2]; CLUSTERS];
        result.sizes = [0; CLUSTERS];
        for (point, label) in points.iter().zip(&mut result.labels) {
            let [a, b, c] = result.centres.map(|centre| distance_squared(*point, centre));
            *label = if c < a.min(b) { 2 } else { u8::from(b < a) };
        }
        for (point, &label) in points.iter().zip(&result.labels) {
            let cluster = usize::from(label);
            sums[cluster] = [sums[cluster][0] + point[0], sums[cluster][1] + point[1]];
            result.sizes[cluster] += 1;
        }
        let before = result.centres;
        for cluster in (0..CLUSTERS).filter(|&cluster| result.sizes[cluster] > 0) {
            result.centres[cluster] = sums[cluster].map(|sum| sum / result.sizes[cluster] as f32);
        }
        if result.centres == before {
            break;
        }
    }
    result
}

#[inline]
pub(crate) fn distance_squared(a: [f32; 2], b: [f32; 2]) -> f32 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// Each centre is the point furthest from those before. Centres to spare lie at infinity.
fn far_apart(points: &[[f32; 2]]) -> [[f32; 2]; CLUSTERS] {
    const UNUSED: [f32; 2] = [f32::INFINITY; 2];
    let furthest = |a: [f32; 2], b: [f32; 2]| {
        let gap = |point| distance_squared(point, a).min(distance_squared(point, b));
        let further = |best: (f32, _), &p| if gap(p) > best.0 { (gap(p), p) } else { best };
        points.iter().fold((0.0, UNUSED), further).1
    };
    let first = Some(furthest(points[0], points[0])).filter(|&p| p != UNUSED).unwrap_or(points[0]);
    let second = furthest(first, first);
    [first, second, furthest(first, second)]
}

#[cfg(test)]
mod tests {
    use linfa::DatasetBase;
    use linfa::traits::{Fit, Predict};
    use linfa_clustering::{KMeans, KMeansInit};
    use ndarray::{Array2, arr2};
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn by_linfa(points: &[[f32; 2]], start: KMeansInit<f32>) -> (Array2<f32>, Vec<usize>) {
        let data = DatasetBase::from(arr2(points));
        let model = KMeans::params(CLUSTERS).init_method(start).tolerance(1e-7).fit(&data).unwrap();
        (model.centroids().clone(), model.predict(data.records()).to_vec())
    }

    #[test]
    fn finds_the_groups_that_linfa_finds() {
        let mut rng = crate::Rng::seed_from_u64(1);
        for _ in 0..30 {
            let groups = [[0.0, 0.0], [1.0, 0.2], [0.3, -1.1]];
            let mut near = |i: usize| groups[i % 3].map(|c| c + rng.random_range(-0.2..0.2f32));
            let points: Vec<_> = (0..48).map(&mut near).collect();
            let (ours, (centres, labels)) =
                (kmeans(&points), by_linfa(&points, KMeansInit::KMeansPlusPlus));
            for (&own, &theirs) in ours.labels.iter().zip(&labels) {
                let theirs = [centres[[theirs, 0]], centres[[theirs, 1]]];
                assert!(distance_squared(ours.centres[usize::from(own)], theirs) < 1e-8);
            }
        }
    }

    #[test]
    fn linfa_cannot_improve_its_answer_on_points_without_groups() {
        let mut rng = crate::Rng::seed_from_u64(2);
        for _ in 0..30 {
            let points: Vec<[f32; 2]> = (0..48).map(|_| [rng.random(), rng.random()]).collect();
            let ours = kmeans(&points);
            let (_, labels) = by_linfa(&points, KMeansInit::Precomputed(arr2(&ours.centres)));
            assert!(labels.iter().zip(ours.labels).all(|(&a, b)| a == usize::from(b)));
        }
    }

    #[test]
    fn k_drops_to_the_number_of_distinct_points() {
        assert_eq!(kmeans(&[[0.0; 2]; 48]).sizes, [48, 0, 0]);
        assert_eq!(kmeans(&[[0.5, 0.5]]).sizes, [1, 0, 0]);
        assert_eq!(kmeans(&[[0.0; 2], [0.0; 2], [1.0; 2]]).sizes, [1, 2, 0]);
    }
}
