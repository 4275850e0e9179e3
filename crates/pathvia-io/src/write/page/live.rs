//! The page of `pathvia serve`, and what its script asks for.

use pathvia::Progress;
use serde::Serialize;
use serde_json::{Value, json};

use super::data::{NetworkData, Sheet};
use super::document::Document;
use crate::wording::{readable_cost, readable_gap};
use crate::write::report::Report;
use crate::{Format, NamedQuery, Network, ResolvedQuery, Titles};

/// A network as the live page draws it. This serves the command, and is not part of the stable interface.
pub struct LivePage<'a>(Sheet<'a>);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct LiveData<'a> {
    #[serde(flatten)]
    shared: NetworkData<'a>,
    is_geographic: bool,
    is_street_map: bool,
    /// The nodes that a click passes over, as a stop given by coordinates would.
    unusable: Vec<usize>,
}

impl<'a> LivePage<'a> {
    /// The page itself, which holds nothing of the network.
    pub fn html(title: &str) -> String {
        let script = concat!(
            include_str!("editor/query.js"),
            include_str!("editor/requests.js"),
            include_str!("editor/controls.js"),
            include_str!("editor/editor.js"),
        );
        let (style, controls) = (include_str!("editor/editor.css"), include_str!("editor/controls.html"));
        Document { title, has_server: true, style, controls, data: "null", script }.to_html()
    }

    /// This lays the network out, if it has no coordinates.
    pub fn new(network: &'a Network) -> Self {
        Self(Sheet::new(network))
    }

    /// What the page draws under every answer.
    pub fn network_json(&self) -> String {
        let network = self.0.network;
        let data = LiveData {
            shared: self.0.network_data(),
            is_geographic: network.is_geographic(),
            is_street_map: network.format == Some(Format::Osm) || network.has_streets(),
            unusable: unusable_nodes(network),
        };
        serde_json::to_string(&data).expect("every key is text")
    }

    /// The node and its title for each of a query's names that stands for one.
    pub fn nodes(&self, query: &NamedQuery) -> Value {
        let network = self.0.network;
        let located = query.located(network);
        let Some(&(_, any)) = located.first() else { return json!([]) };
        // The page knows the titles that the query gives, and needs those that the network does.
        let untitled = ResolvedQuery::from(pathvia::Query::new(any));
        let titles = Titles::new(network, &untitled);
        let entry = |&(text, node): &(&str, pathvia::NodeId)| json!({"text": text, "node": node.index(), "title": titles.stop(node)});
        located.iter().map(entry).collect()
    }

    /// `report` must be of this network.
    pub fn answer(&self, report: &Report) -> Value {
        self.0.answer_data(report)
    }

    /// How far a solve has come, in words.
    pub fn progress(&self, progress: &Progress) -> Value {
        let readable = |cost| readable_cost(self.0.network, cost);
        json!({
            "cost": progress.cost.map(readable),
            "bound": readable(progress.lower_bound),
            "gap": progress.gap().map(readable_gap),
        })
    }
}

fn unusable_nodes(network: &Network) -> Vec<usize> {
    let usable = network.snap_index().entries();
    let mut is_unusable = vec![!usable.is_empty(); network.graph.node_count()];
    usable.iter().for_each(|entry| is_unusable[entry.node.index()] = false);
    (0..is_unusable.len()).filter(|&node| is_unusable[node]).collect()
}
