//! Which levels of the factors go together.

use std::ops::RangeInclusive;

use rand::RngExt;
use windmoor_engine::stream;

use super::format::Design;

/// How many levels a factor of a Taguchi array may have.
pub(super) const TAGUCHI_LEVELS: RangeInclusive<usize> = 2..=7;

/// What one factor is at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pick {
    /// Whatever the world has.
    Unchanged,
    /// The level with this index.
    Level(usize),
    /// This far through its range or its levels, from 0 up to 1.
    Share(f64),
}

/// The name of each factor, and its number of levels.
type Factors<'a> = [(&'a str, usize)];

impl Design {
    /// How many points it has, or `usize::MAX` if they are past counting.
    pub(super) fn size(self, factors: &Factors) -> usize {
        let counts = factors.iter().map(|&(_, count)| count);
        match self {
            Self::Grid => counts.fold(1, usize::saturating_mul),
            Self::Taguchi => Array::holding(factors).rows(),
            Self::OneAtATime => counts.sum::<usize>() + 1,
            Self::LatinHypercube(points) => points as usize,
        }
    }

    /// Its name for people.
    pub(super) fn title(self, factors: &Factors) -> String {
        match self {
            Self::Grid => "full grid".to_owned(),
            Self::Taguchi => format!("Taguchi L{}", self.size(factors)),
            Self::OneAtATime => "one at a time".to_owned(),
            Self::LatinHypercube(_) => "Latin hypercube".to_owned(),
        }
    }

    /// For each point, what each factor is.
    pub(super) fn points(self, factors: &Factors, seed: u64) -> Vec<Vec<Pick>> {
        let size = self.size(factors);
        let column = |(place, &(name, count)): (usize, &(&str, usize))| -> Vec<Pick> {
            match self {
                Self::Grid => {
                    let period = self.size(&factors[place + 1..]);
                    (0..size).map(|row| Pick::Level(row / period % count)).collect()
                }
                Self::Taguchi => {
                    // With fewer levels than the array, a factor takes its first ones twice.
                    let column = Array::holding(factors).column(place);
                    column.map(|level| Pick::Level(level % count)).collect()
                }
                Self::OneAtATime => {
                    let first = self.size(&factors[..place]);
                    let level = |row: usize| row.checked_sub(first).filter(|&level| level < count);
                    (0..size).map(|row| level(row).map_or(Pick::Unchanged, Pick::Level)).collect()
                }
                Self::LatinHypercube(points) => slices(name, points, seed),
            }
        };
        let columns: Vec<_> = factors.iter().enumerate().map(column).collect();
        (0..size).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
    }
}

/// One random place in each of `count` equal slices, in random order. Each factor has a stream of
/// its own, so adding one does not move the others.
fn slices(factor: &str, count: u32, seed: u64) -> Vec<Pick> {
    let mut stream = stream(seed, ("hypercube", 1), factor);
    let mut picks = Vec::new();
    for slice in 0..count {
        picks.push(Pick::Share((f64::from(slice) + stream.random::<f64>()) / f64::from(count)));
        picks.swap(slice as usize, stream.random_range(0..=slice) as usize);
    }
    picks
}

/// An orthogonal array of strength two, by the construction of Rao and Hamming.
///
/// A row's number has `digits` digits in a finite field of `levels` elements. Each column is a
/// weighted sum of them, and no column's weights are a multiple of another's.
struct Array {
    levels: usize,
    digits: u32,
}

impl Array {
    fn holding(factors: &Factors) -> Self {
        let most = factors.iter().map(|&(_, count)| count).max().unwrap_or(0);
        // No field has six elements.
        let levels = [2, 3, 4, 5].into_iter().find(|&levels| levels >= most).unwrap_or(7);
        let mut array = Self { levels, digits: 1 };
        while (array.rows() - 1) / (levels - 1) < factors.len() {
            array.digits += 1;
        }
        array
    }

    fn rows(&self) -> usize {
        self.levels.pow(self.digits)
    }

    /// `sum + a b` in the field. That of four elements is no ring of remainders.
    fn add_product(&self, sum: usize, a: usize, b: usize) -> usize {
        const PRODUCTS: [[usize; 4]; 4] = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]];
        if self.levels == 4 { sum ^ PRODUCTS[a][b] } else { (sum + a * b) % self.levels }
    }

    /// The columns come in Taguchi's order: a, b, a + b, 2a + b, c, a + c and so on.
    fn column(self, index: usize) -> impl Iterator<Item = usize> {
        let Self { levels, digits } = self;
        let mut leading_ones =
            (0..digits).flat_map(|place| levels.pow(place)..2 * levels.pow(place));
        let weights = leading_ones.nth(index).expect("the array holds the factors");
        let digit = move |number: usize, place: u32| number / levels.pow(place) % levels;
        (0..self.rows()).map(move |row| {
            (0..digits).fold(0, |sum, place| {
                self.add_product(sum, digit(weights, place), digit(row, digits - 1 - place))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(design: Design, counts: &[usize]) -> Vec<String> {
        let factors: Vec<_> = counts.iter().map(|&count| ("", count)).collect();
        let digit = |pick: &Pick| match pick {
            Pick::Level(level) => level.to_string(),
            _ => "-".to_owned(),
        };
        design.points(&factors, 1).iter().map(|point| point.iter().map(digit).collect()).collect()
    }

    #[test]
    fn small_designs_are_those_of_the_textbooks() {
        assert_eq!(levels(Design::Grid, &[2, 3]).join(" "), "00 01 02 10 11 12");
        assert_eq!(levels(Design::Grid, &[]), [""]);
        assert_eq!(levels(Design::OneAtATime, &[2, 1]).join(" "), "-- 0- 1- -0");
        assert_eq!(levels(Design::Taguchi, &[2; 3]).join(" "), "000 011 101 110");
        assert_eq!(
            levels(Design::Taguchi, &[3; 4]).join(" "),
            "0000 0111 0222 1012 1120 1201 2021 2102 2210"
        );
    }

    #[test]
    fn any_two_columns_of_an_array_are_independent() {
        let arrays: [(&[usize], usize); 7] = [
            (&[2; 7], 8),
            (&[3; 13], 27),
            (&[4; 5], 16),
            (&[4; 6], 64),
            (&[5; 6], 25),
            (&[2, 3, 3], 9),
            (&[6, 2, 7], 49),
        ];
        for (counts, size) in arrays {
            let rows = levels(Design::Taguchi, counts);
            assert_eq!(rows.len(), size);
            let matching = |like: &str, columns: &[usize]| {
                let agrees =
                    |row: &&String| columns.iter().all(|&at| row[at..=at] == like[at..=at]);
                rows.iter().filter(agrees).count()
            };
            for (a, b) in (0..counts.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                for row in &rows {
                    let alone = matching(row, &[a]) * matching(row, &[b]);
                    assert_eq!(matching(row, &[a, b]) * size, alone, "{counts:?}");
                }
            }
        }
    }

    #[test]
    fn a_hypercube_has_one_point_in_each_slice() {
        let points = Design::LatinHypercube(20).points(&[("a", 0), ("b", 0)], 7);
        let [mut a, mut b]: [Vec<u32>; 2] = [0, 1].map(|factor| {
            let slice = |point: &Vec<Pick>| match point[factor] {
                Pick::Share(share) => (share * 20.0) as u32,
                other => panic!("{other:?}"),
            };
            points.iter().map(slice).collect()
        });
        assert_ne!(a, b);
        a.sort_unstable();
        b.sort_unstable();
        assert_eq!((a, b), ((0..20).collect(), (0..20).collect()));
    }
}
