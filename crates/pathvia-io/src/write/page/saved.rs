//! The page that holds one answer, and asks the network for nothing.

use serde::Serialize;
use serde_json::Value;

use super::data::{NetworkData, Sheet};
use super::document::Document;
use crate::write::report::Report;

#[derive(Serialize)]
struct Data<'a> {
    network: NetworkData<'a>,
    answer: Value,
}

pub(in crate::write) fn render(report: &Report) -> String {
    let sheet = Sheet::new(report.network);
    let data = Data { network: sheet.network_data(), answer: sheet.answer_data(report) };
    let data = serde_json::to_string(&data).expect("every key is text");
    Document { title: &report.headline(), data: &data, script: include_str!("saved.js"), ..Document::default() }
        .to_html()
}
