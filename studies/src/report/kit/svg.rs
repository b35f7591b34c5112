//! Shapes and text as SVG.

use super::axis::Scale;
use super::colour;

/// The width of a chart that takes half of the page.
pub(super) const HALF_WIDTH: f64 = 540.0;
/// The room left of a plot for its ticks and title.
pub(super) const LEFT: f64 = 68.0;
/// The room below it for the same.
pub(super) const BELOW: f64 = 44.0;

/// A place in a drawing: pixels from its left, and from its top.
pub(super) type Pixel = (f64, f64);

/// Text that stays text, in an element or in an attribute.
pub(super) fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.to_owned(), |text, (mark, entity)| text.replace(*mark, entity))
}

/// A chart, drawn.
pub(crate) struct Drawing {
    size: Pixel,
    shapes: String,
    legend: String,
}

impl Drawing {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self { size: (width, height), shapes: String::new(), legend: String::new() }
    }

    /// Adds an element. `tip` is what hovering over it shows.
    fn shape(&mut self, name: &str, attributes: &str, tip: &str) {
        self.shapes += &match tip {
            "" => format!("<{name} {attributes}/>"),
            _ => format!("<{name} {attributes}><title>{}</title></{name}>", escape(tip)),
        };
    }

    pub(super) fn rule(&mut self, from: Pixel, to: Pixel, class: &str) {
        let path = format!("M{:.1} {:.1}L{:.1} {:.1}", from.0, from.1, to.0, to.1);
        self.shape("path", &format!(r#"class="{class}" d="{path}""#), "");
    }

    /// A rectangle between two opposite corners.
    pub(super) fn rectangle(&mut self, from: Pixel, to: Pixel, fill: &str, tip: &str) {
        let (x, y) = (from.0.min(to.0), from.1.min(to.1));
        let (width, height) = ((to.0 - from.0).abs(), (to.1 - from.1).abs());
        let place = format!(r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}""#);
        self.shape("rect", &format!(r#"{place} fill="{fill}""#), tip);
    }

    /// `paint` holds its further attributes, which are never a user's text.
    pub(super) fn circle(&mut self, (x, y): Pixel, radius: f64, paint: &str, tip: &str) {
        self.shape("circle", &format!(r#"cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {paint}"#), tip);
    }

    /// A line through some corners, or the area within them, as `paint` says.
    pub(super) fn outline(&mut self, corners: impl Iterator<Item = Pixel>, paint: &str, tip: &str) {
        let corners: Vec<_> = corners.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.shape("polyline", &format!(r#"points="{}" {paint}"#, corners.join(" ")), tip);
    }

    /// Rectangles of one colour, each between its top left and bottom right corners.
    pub(super) fn patches(&mut self, patches: &[[Pixel; 2]], fill: &str) {
        let patch = |[from, to]: &[Pixel; 2]| {
            format!("M{:.1} {:.1}H{:.1}V{:.1}H{:.1}z", from.0, from.1, to.0, to.1, from.0)
        };
        let path: String = patches.iter().map(patch).collect();
        self.shape(
            "path",
            &format!(r#"d="{path}" fill="{fill}" shape-rendering="crispEdges""#),
            "",
        );
    }

    /// Text whose `start`, `middle` or `end`, as `class` says, is at that place.
    pub(super) fn text(&mut self, (x, y): Pixel, class: &str, text: &str) {
        self.shapes +=
            &format!(r#"<text x="{x:.1}" y="{y:.1}" class="{class}">{}</text>"#, escape(text));
    }

    /// Draws a horizontal scale under a plot that reaches from `top` to `bottom`.
    pub(super) fn across(&mut self, scale: &Scale, top: f64, bottom: f64) {
        for (value, label) in &scale.ticks {
            let x = scale.pixel(*value);
            self.rule((x, top), (x, bottom), "grid");
            self.text((x, bottom + 13.0), "middle", label);
        }
        let middle = scale.pixels.0.midpoint(scale.pixels.1);
        self.text((middle, bottom + 33.0), "middle title", &scale.title);
    }

    /// Draws a vertical scale beside a plot that reaches from `left` to `right`.
    pub(super) fn upright(&mut self, scale: &Scale, left: f64, right: f64) {
        for (value, label) in &scale.ticks {
            let y = scale.pixel(*value);
            self.rule((left, y), (right, y), if *value == 0.0 { "zero" } else { "grid" });
            self.text((left - 6.0, y), "end", label);
        }
        let middle = scale.pixels.0.midpoint(scale.pixels.1);
        self.shapes += r#"<g transform="rotate(-90)">"#;
        self.text((-middle, 10.0), "middle title", &scale.title);
        self.shapes += "</g>";
    }

    /// Draws the key to the ramp of colours. It takes 54 pixels below `top`.
    pub(super) fn ramp(&mut self, scale: &Scale, top: f64) {
        const STEPS: u32 = 48;
        let (left, width) = (scale.pixels.0, (scale.pixels.1 - scale.pixels.0) / f64::from(STEPS));
        for step in (0..STEPS).map(f64::from) {
            let (x, fill) = (left + step * width, colour::ramp((step + 0.5) / f64::from(STEPS)));
            self.rectangle((x, top), (x + width + 0.5, top + 9.0), &fill, "");
        }
        self.across(scale, top + 9.0, top + 11.0);
    }

    /// Adds an entry to the legend, unless it has no name.
    pub(super) fn key(&mut self, colour: &str, is_dashed: bool, name: &str) {
        let style = if is_dashed { "3px dashed" } else { "6px solid" };
        if !name.is_empty() {
            let swatch = format!(r#"<i style="border-top:{style} {colour}"></i>"#);
            self.legend += &format!("<li>{swatch}{}</li>", escape(name));
        }
    }

    pub(super) fn into_figure(self, caption: &str) -> String {
        let Self { size: (width, height), shapes, legend } = self;
        let (class, caption) = (if width > HALF_WIDTH { "wide" } else { "half" }, escape(caption));
        format!(
            "<figure class=\"{class}\"><figcaption>{caption}</figcaption>\
             <svg viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" aria-label=\"{caption}\">\
             {shapes}</svg><ul class=\"legend\">{legend}</ul></figure>\n"
        )
    }
}
