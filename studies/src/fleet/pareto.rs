//! Dominance, crowding and hypervolume, for three objectives of which more is better.

/// A candidate's merits.
pub(super) type Merits = [f64; 3];

/// Whether `a` is nowhere worse than `b`, and somewhere better.
pub(super) fn dominates(a: &Merits, b: &Merits) -> bool {
    a != b && a.iter().zip(b).all(|(a, b)| a >= b)
}

/// The places of the points that nothing dominates, best in the first merit first. Of equal
/// points only the first is kept.
pub(super) fn front(points: &[Merits]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[b].partial_cmp(&points[a]).expect("merits are numbers"));
    let mut front: Vec<usize> = Vec::new();
    for next in order {
        let covers = |&kept: &usize| points[kept].iter().zip(&points[next]).all(|(a, b)| a >= b);
        if !front.iter().any(covers) {
            front.push(next);
        }
    }
    front
}

/// The places of all points in the order of NSGA-II: front by front, and the loneliest first.
pub(super) fn ranked(points: &[Merits]) -> Vec<usize> {
    let (mut left, mut order): (Vec<usize>, _) = ((0..points.len()).collect(), Vec::new());
    while !left.is_empty() {
        let merits: Vec<_> = left.iter().map(|&place| points[place]).collect();
        let best: Vec<_> = front(&merits).into_iter().map(|place| left[place]).collect();
        left.retain(|place| !best.contains(place));
        let mut spaced: Vec<_> = crowding(points, &best).into_iter().zip(best).collect();
        spaced.sort_by(|a, b| b.0.total_cmp(&a.0));
        order.extend(spaced.into_iter().map(|(_, place)| place));
    }
    order
}

/// For each member of a front, the gaps between its neighbours as shares of the front's extent.
fn crowding(points: &[Merits], members: &[usize]) -> Vec<f64> {
    let mut distances = vec![0.0; members.len()];
    for merit in [0, 1, 2] {
        let value = |member: usize| points[members[member]][merit];
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
        let (first, last) = (order[0], order[order.len() - 1]);
        let extent = value(last) - value(first);
        if extent > 0.0 {
            for three in order.windows(3) {
                distances[three[1]] += (value(three[2]) - value(three[0])) / extent;
            }
            (distances[first], distances[last]) = (f64::INFINITY, f64::INFINITY);
        }
    }
    distances
}

/// The volume between the origin and the points.
pub(super) fn hypervolume(points: &[Merits]) -> f64 {
    let mut points: Vec<_> = points.iter().filter(|of| of.iter().all(|&at| at > 0.0)).collect();
    points.sort_by(|a, b| b[2].total_cmp(&a[2]));
    // Slice by slice down the third merit, with the points so far in falling order of the first.
    let (mut above, mut volume) = (Vec::<&Merits>::new(), 0.0);
    for (place, point) in points.iter().enumerate() {
        above.insert(above.partition_point(|other| other[0] > point[0]), point);
        let (mut area, mut reached) = (0.0, 0.0_f64);
        for corner in &above {
            area += corner[0] * (corner[1] - reached).max(0.0);
            reached = reached.max(corner[1]);
        }
        volume += area * (point[2] - points.get(place + 1).map_or(0.0, |next| next[2]));
    }
    volume
}

/// Adds to the places in `kept` until there are `count`, each time the point that adds most volume.
/// The origin is a tenth of the points' extent short of their worst.
pub(super) fn thin(points: &[Merits], mut kept: Vec<usize>, count: usize) -> Vec<usize> {
    let scales = [0, 1, 2].map(|merit| {
        let values = points.iter().map(|point| point[merit]);
        let low = values.clone().fold(f64::INFINITY, f64::min);
        (low, (values.fold(low, f64::max) - low).max(f64::MIN_POSITIVE))
    });
    let scaled = |place: usize| -> Merits {
        std::array::from_fn(|at| 0.1 + (points[place][at] - scales[at].0) / scales[at].1)
    };
    while kept.len() < count {
        let with = |next: usize| {
            let all: Vec<_> = kept.iter().copied().chain([next]).map(scaled).collect();
            (hypervolume(&all), next)
        };
        let others = (0..points.len()).filter(|place| !kept.contains(place));
        let Some((_, best)) = others.map(with).max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        kept.push(best);
    }
    kept
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    fn lattice(seed: u64) -> Vec<Merits> {
        let mut stream = windmoor_engine::stream(seed, ("test", 1), "points");
        (0..30).map(|_| [0; 3].map(|_| f64::from(stream.random_range(-1..7)))).collect()
    }

    #[test]
    fn the_volume_is_the_count_of_cells_that_are_dominated() {
        for points in (0..20).map(lattice) {
            let cells = (0..216).map(|cell| [cell % 6, cell / 6 % 6, cell / 36].map(f64::from));
            let is_inside =
                |cell: &Merits| points.iter().any(|of| of.iter().zip(cell).all(|(a, b)| a > b));
            assert_eq!(hypervolume(&points), cells.filter(is_inside).count() as f64);
        }
    }

    #[test]
    fn no_point_ranks_above_one_that_dominates_it() {
        for points in (0..20).map(lattice) {
            let order = ranked(&points);
            assert_eq!(order.len(), points.len());
            for (rank, &place) in order.iter().enumerate() {
                assert!(!order[rank..].iter().any(|&at| dominates(&points[at], &points[place])));
            }
            let best: Vec<_> = front(&points).into_iter().map(|place| points[place]).collect();
            for point in &points {
                let is_beaten = points.iter().any(|other| dominates(other, point));
                assert_eq!(best.contains(point), !is_beaten);
            }
        }
    }

    #[test]
    fn thinning_keeps_the_knee_and_drops_its_twin() {
        let points = [[0.0, 9.0, 1.0], [8.0, 8.0, 1.0], [8.1, 7.0, 1.0], [10.0, 0.0, 1.0]];
        assert_eq!(thin(&points, vec![0], 3), [0, 1, 3]);
        assert_eq!(thin(&points, Vec::new(), 9).len(), 4);
    }
}
