//! The page that holds a report.

use serde_json::Value;

use super::Drawing;
use super::svg::escape;

/// The page may load nothing from anywhere, whatever is in it.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// Something that a page can draw.
pub(crate) trait Chart {
    /// Draws it.
    fn draw(&self) -> Drawing;
}

/// A figure that is shown large.
#[derive(Clone, Debug)]
pub(crate) struct Headline {
    /// What it is.
    pub(crate) label: String,
    /// Its value, with its unit.
    pub(crate) value: String,
    /// A smaller line below, such as its interval.
    pub(crate) note: String,
}

/// One HTML file with all its styles and scripts. Charts in a row stand side by side.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    title: String,
    body: String,
}

impl Page {
    /// A page with only its title.
    pub(crate) fn new(title: &str) -> Self {
        Self { title: escape(title), body: String::new() }
    }

    fn element(&mut self, name: &str, class: &str, text: &str) -> &mut Self {
        self.body += &format!("<{name} class=\"{class}\">{}</{name}>\n", escape(text));
        self
    }

    /// Starts a section.
    pub(crate) fn heading(&mut self, text: &str) -> &mut Self {
        self.element("h2", "section", text)
    }

    /// Starts a part of a section.
    pub(crate) fn subheading(&mut self, text: &str) -> &mut Self {
        self.element("h3", "part", text)
    }

    /// Adds a paragraph.
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.element("p", "text", text)
    }

    /// Adds something that the reader must know before trusting the figures.
    pub(crate) fn warning(&mut self, text: &str) -> &mut Self {
        self.element("p", "warning", text)
    }

    /// Adds several such things.
    pub(crate) fn warnings(&mut self, texts: &[String]) -> &mut Self {
        texts.iter().fold(self, |page, text| page.warning(text))
    }

    /// Adds a row of large figures.
    pub(crate) fn headlines(&mut self, headlines: impl IntoIterator<Item = Headline>) -> &mut Self {
        self.body += "<dl class=\"headlines\">";
        for Headline { label, value, note } in headlines {
            self.body += "<div>";
            self.element("dt", "label", &label).element("dd", "value", &value);
            self.element("dd", "note", &note).body += "</div>";
        }
        self.body += "</dl>\n";
        self
    }

    /// Adds a table. Its first row is the header, and its first `labels` columns are flush left.
    pub(crate) fn table(&mut self, rows: &[Vec<String>], labels: usize) -> &mut Self {
        self.body += "<div class=\"table\"><table>";
        for (index, row) in rows.iter().enumerate() {
            self.body += "<tr>";
            for (column, cell) in row.iter().enumerate() {
                let class = if column < labels { "label" } else { "number" };
                self.element(if index == 0 { "th" } else { "td" }, class, cell);
            }
            self.body += "</tr>";
        }
        self.body += "</table></div>\n";
        self
    }

    /// Adds a chart under its caption.
    pub(crate) fn chart(&mut self, caption: &str, chart: &impl Chart) -> &mut Self {
        self.body += &chart.draw().into_figure(caption);
        self
    }

    /// Adds markup of our own, and a script that is given `data` under that name.
    pub(crate) fn widget(&mut self, markup: &'static str, data: &Value, script: &'static str) {
        // In JSON a `<` is only ever within text, where its escape means the same.
        let data = data.to_string().replace('<', "\\u003c");
        self.body += &format!("{markup}<script>((data) => {{\n{script}}})({data});</script>\n");
    }

    /// The whole file.
    pub(crate) fn finish(&self) -> String {
        let Self { title, body } = self;
        let (style, script) = (include_str!("page.css"), include_str!("hover.js"));
        let version = env!("CARGO_PKG_VERSION");
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style></head>\n\
             <body><main><h1>{title}</h1>\n{body}<footer>Made by windmoor {version}</footer></main>\n\
             <div id=\"tip\" hidden></div><script>\n{script}</script></body></html>\n"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::*;

    #[test]
    fn a_users_text_is_never_markup() {
        const NAME: &str = "</script><b a=\"";
        let (axis, name) = (|| Axis::new(NAME, NAME), || NAME.to_owned());
        let point = || [Point::new(0.0, 1.0).within((0.0, 2.0)).noted(NAME)];
        let xy = XyChart::new(Axis::categories(NAME, vec![name()]), axis());
        let rows = vec![(name(), vec![0.5])];
        let strips = StripChart {
            time: axis(),
            span: (0.0, 1.0),
            share: axis(),
            periods: vec![name()],
            rows,
        };
        let mut page = Page::new(NAME);
        page.heading(NAME).subheading(NAME).text(NAME).warning(NAME).table(&[vec![name()]], 1);
        page.headlines([Headline { label: name(), value: name(), note: name() }])
            .chart(NAME, &xy.line(NAME, point()).dots(NAME, point()).columns(NAME, point()))
            .chart(NAME, &BarChart::new(axis(), &[NAME]).row(NAME, [1.0.into()]))
            .chart(NAME, &MapChart::new(axis()).place((0.0, 0.0), NAME, Some(1.0)))
            .chart(NAME, &MapChart::new(axis()).rotor((0.0, 0.0), (1.0, 1.0), NAME))
            .chart(NAME, &RoseChart { bands: vec![name()], sectors: vec![vec![1.0]] })
            .chart(NAME, &strips);
        let html = page.finish();
        assert!(html.contains("&lt;/script&gt;&lt;b a=&quot;"));
        assert!(!html.contains("<b ") && !html.contains("NaN"));
        assert_eq!(html.matches("</script>").count(), 1);
    }
}
