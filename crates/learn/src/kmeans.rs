//! Lloyd's k-means for the few dozen responses of one decision, on the stack.

use multiversion::multiversion;

use crate::index::MAX_K;

/// The number of clusters, which the paper calls K.
pub const CLUSTERS: usize = 3;
const MAX_ROUNDS: usize = 20;
/// How many points are worked on at once, one in each lane of a vector register.
const LANES: usize = 16;

/// Up to three clusters. There are fewer only if there are fewer distinct points.
#[derive(Debug, Clone, Copy)]
pub struct Clustering {
    pub centres: [[f32; 2]; CLUSTERS],
    /// The size is zero for a cluster that is not used.
    pub sizes: [usize; CLUSTERS],
    /// The cluster of each point.
    pub labels: [u8; MAX_K],
}

impl Clustering {
    /// Puts all `points` in the first cluster.
    pub(crate) fn of_one(points: &[[f32; 2]]) -> Self {
        let mean =
            [0, 1].map(|i| points.iter().map(|point| point[i]).sum::<f32>() / points.len() as f32);
        Self { centres: [mean; _], sizes: [points.len(), 0, 0], labels: [0; _] }
    }
}

/// Clusters from 1 to [`MAX_K`] points. It starts from points far apart, so it needs no seed.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub fn kmeans(points: &[[f32; 2]]) -> Clustering {
    let mut blocks = [Block::default(); MAX_K / LANES];
    let blocks = &mut blocks[..points.len().div_ceil(LANES)];
    for (block, points) in blocks.iter_mut().zip(points.chunks(LANES)) {
        for (lane, point) in points.iter().enumerate() {
            (block.x[lane], block.y[lane], block.used[lane]) = (point[0], point[1], 1.0);
        }
    }
    let mut result =
        Clustering { centres: initial_centres(blocks), sizes: [0; CLUSTERS], labels: [0; MAX_K] };
    for _ in 0..MAX_ROUNDS {
        let old_centres = result.centres;
        for (block, labels) in blocks.iter_mut().zip(result.labels.as_chunks_mut::<LANES>().0) {
            // Each point goes to the nearest of the three centres. A tie goes to the earlier one.
            let (to_first, to_second, to_third) = (
                block.squared_distances(old_centres[0]),
                block.squared_distances(old_centres[1]),
                block.squared_distances(old_centres[2]),
            );
            for lane in 0..LANES {
                let is_third =
                    (to_third[lane] < to_first[lane]) & (to_third[lane] < to_second[lane]);
                block.label[lane] =
                    if is_third { 2 } else { u32::from(to_second[lane] < to_first[lane]) };
            }
            *labels = block.label.map(|label| label as u8);
        }
        for cluster in 0..CLUSTERS {
            let [x, y, size] = cluster_sums(blocks, cluster as u32);
            result.sizes[cluster] = size as usize;
            if size > 0.0 {
                result.centres[cluster] = [x / size, y / size];
            }
        }
        if result.centres == old_centres {
            break;
        }
    }
    result
}

#[inline]
pub(crate) fn distance_squared(a: [f32; 2], b: [f32; 2]) -> f32 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// As many points as the widest vector register holds.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block {
    x: [f32; LANES],
    y: [f32; LANES],
    /// This is 1 for a point, and 0 for padding.
    used: [f32; LANES],
    label: [u32; LANES],
}

impl Block {
    /// The squared distances to `centre`.
    #[inline(always)]
    fn squared_distances(&self, centre: [f32; 2]) -> [f32; LANES] {
        let mut distances = [0.0; LANES];
        for (lane, distance) in distances.iter_mut().enumerate() {
            *distance = distance_squared([self.x[lane], self.y[lane]], centre);
        }
        distances
    }
}

/// The sum of x, the sum of y and the number of the points in a cluster.
#[inline(always)]
fn cluster_sums(blocks: &[Block], cluster: u32) -> [f32; 3] {
    let (mut x, mut y, mut size) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    for block in blocks {
        for lane in 0..LANES {
            // This is 1 for a point of the cluster, and 0 for other points and for padding.
            let share = if block.label[lane] == cluster { block.used[lane] } else { 0.0 };
            x[lane] += share * block.x[lane];
            y[lane] += share * block.y[lane];
            size[lane] += share;
        }
    }
    [x.iter().sum(), y.iter().sum(), size.iter().sum()]
}

/// Chooses each centre as the point that is furthest from the centres before it. If the distinct
/// points run out, the remaining centres lie at infinity.
#[inline(always)]
fn initial_centres(blocks: &[Block]) -> [[f32; 2]; CLUSTERS] {
    const UNUSED: [f32; 2] = [f32::INFINITY; 2];
    // Finds the point whose distance to the nearer of `a` and `b` is largest.
    let furthest_point = |a: [f32; 2], b: [f32; 2]| {
        let (mut largest_gap, mut best) = (0.0, UNUSED);
        for block in blocks {
            let (from_a, from_b) = (block.squared_distances(a), block.squared_distances(b));
            for lane in 0..LANES {
                let gap = if from_b[lane] < from_a[lane] { from_b[lane] } else { from_a[lane] };
                // Padding has a `used` of 0, so it is never chosen.
                if gap * block.used[lane] > largest_gap {
                    (largest_gap, best) = (gap, [block.x[lane], block.y[lane]]);
                }
            }
        }
        best
    };
    let any = [blocks[0].x[0], blocks[0].y[0]];
    let far_from_any = furthest_point(any, any);
    // If all points are equal, none is further than another.
    let first = if far_from_any == UNUSED { any } else { far_from_any };
    let second = furthest_point(first, first);
    [first, second, furthest_point(first, second)]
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
            for (&label, &theirs) in ours.labels.iter().zip(&labels) {
                let theirs = [centres[[theirs, 0]], centres[[theirs, 1]]];
                assert!(distance_squared(ours.centres[usize::from(label)], theirs) < 1e-8);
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
