//! The frame of both pages.

use crate::write::markup::escaped;

/// What a page adds to the map and the panel.
#[derive(Default)]
pub(super) struct Document<'a> {
    pub title: &'a str,
    /// Whether its script may ask the server that it came from.
    pub has_server: bool,
    pub style: &'a str,
    pub controls: &'a str,
    /// JSON.
    pub data: &'a str,
    pub script: &'a str,
}

impl Document<'_> {
    pub fn to_html(&self) -> String {
        let shared_script = concat!(
            include_str!("view.js"),
            include_str!("tiles.js"),
            include_str!("backdrop.js"),
            include_str!("map.js"),
            include_str!("panel.js"),
        );
        format!(
            include_str!("page.html"),
            title = escaped(self.title),
            connections = if self.has_server { "'self'" } else { "'none'" },
            style = [include_str!("page.css"), self.style].concat(),
            controls = self.controls,
            // Inside a script element only `<` can end the data early, and JSON may spell it as an escape.
            data = self.data.replace('<', "\\u003c"),
            script = [shared_script, self.script].concat(),
        )
    }
}
