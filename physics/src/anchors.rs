//! Which anchor holds which mooring line.

use crate::geometry::{Point, first_coincident};

/// An anchor.
#[derive(Clone, Debug, PartialEq)]
pub struct AnchorSite {
    /// Where it is.
    pub at: Point,
    /// The lines that it holds, in order.
    pub lines: Vec<usize>,
}

/// A farm's anchors. Lines are indexed through the farm, berth by berth.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AnchorPlan {
    /// Lines at each berth.
    pub lines_per_berth: usize,
    /// The anchors.
    pub anchors: Vec<AnchorSite>,
    /// The anchor of each line.
    pub anchor_of: Vec<usize>,
}

impl AnchorPlan {
    /// Joins the lines whose `ends` lie within `tolerance_m`. The `listed` anchors come first, and
    /// then any others in the order of their first lines.
    pub fn shared(
        ends: &[Point],
        lines_per_berth: usize,
        listed: &[Point],
        tolerance_m: f64,
    ) -> Self {
        let points = [listed, ends].concat();
        let mut anchors: Vec<_> =
            listed.iter().map(|&at| AnchorSite { at, lines: Vec::new() }).collect();
        let mut anchor_at: Vec<usize> = (0..listed.len()).collect();
        let firsts = first_coincident(&points, tolerance_m);
        for (line, &first) in firsts[listed.len()..].iter().enumerate() {
            let anchor = anchor_at.get(first).copied().unwrap_or_else(|| {
                anchors.push(AnchorSite { at: points[first], lines: Vec::new() });
                anchors.len() - 1
            });
            anchors[anchor].lines.push(line);
            anchor_at.push(anchor);
        }
        Self { lines_per_berth, anchors, anchor_of: anchor_at.split_off(listed.len()) }
    }

    /// Gives each line an anchor of its own.
    pub fn single_line(ends: &[Point], lines_per_berth: usize) -> Self {
        let anchors =
            ends.iter().enumerate().map(|(line, &at)| AnchorSite { at, lines: vec![line] });
        Self { lines_per_berth, anchors: anchors.collect(), anchor_of: (0..ends.len()).collect() }
    }

    /// The number of berths.
    pub fn berths(&self) -> usize {
        self.anchor_of.len() / self.lines_per_berth.max(1)
    }

    /// A line's berth, and its place among that berth's lines.
    #[inline]
    pub fn berth_and_place(&self, line: usize) -> (usize, usize) {
        // Storms do this often, and a narrow division is quicker.
        let (line, count) = (line as u32, self.lines_per_berth as u32);
        ((line / count) as usize, (line % count) as usize)
    }

    /// The lines of a berth.
    #[inline]
    pub fn lines_of(&self, berth: usize) -> std::ops::Range<usize> {
        berth * self.lines_per_berth..(berth + 1) * self.lines_per_berth
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn listed_anchors_come_first_and_stray_lines_get_their_own() {
        let on_axis = |x_m| Point { x_m, y_m: 0.0 };
        let ends = [0.0, 10.0, 10.2, 20.0].map(on_axis);
        assert_eq!(AnchorPlan::shared(&ends, 2, &[], 1.0).anchor_of, [0, 1, 1, 2]);
        let listed = AnchorPlan::shared(&ends, 2, &[on_axis(20.0), on_axis(10.0)], 1.0);
        assert_eq!(listed.anchor_of, [2, 1, 1, 0]);
        assert_eq!(listed.anchors[1].lines, [1, 2]);
    }
}
