//! The work behind each route, with nothing of HTTP in it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use hyper::body::Bytes;
use pathvia::{Answer, Settings};
use pathvia_io::{LivePage, NamedQuery, Network, OutputFormat, Report, ResolvedQuery, Upload, has_two_way_path};
use serde_json::{Value, json};

use super::limits::Parameters;
use super::remedies;
use super::reply::{Client, Refusal, line};
use crate::commands::info;
use crate::summary::UNDIRECTED_HINT;

/// The page's latest answers are kept, so that a download is the route on the screen and needs no second search.
const KEPT_ANSWERS: usize = 8;

/// An upload may be this many times the limit on a body once it is unpacked.
const MOST_COMPRESSION: usize = 16;

struct Solved {
    resolved: Arc<ResolvedQuery>,
    answer: Answer,
}

/// A query's text, and what came of it.
type Shown = (Vec<u8>, Arc<Solved>);

pub(super) struct Service {
    network: &'static Network,
    read_time: Duration,
    html: Bytes,
    /// These three are made when they are first asked for.
    info: OnceLock<Value>,
    page: OnceLock<LivePage<'static>>,
    drawing: OnceLock<Bytes>,
    /// The newest comes first.
    shown: Mutex<VecDeque<Shown>>,
}

impl Service {
    pub fn new(network: &'static Network, name: &str, read_time: Duration) -> Self {
        let html = LivePage::html(name).into();
        let (info, page, drawing, shown) = Default::default();
        Self { network, read_time, html, info, page, drawing, shown }
    }

    pub fn html(&self) -> Bytes {
        self.html.clone()
    }

    pub fn knows_info(&self) -> bool {
        self.info.get().is_some()
    }

    pub fn info(&self) -> Bytes {
        let mut facts = self.info.get_or_init(|| info::to_json(self.network)).clone();
        facts["index"] = self.network.graph.has_index().into();
        line(facts.to_string())
    }

    pub fn drawing(&self) -> Bytes {
        self.drawing.get_or_init(|| self.page().network_json().into()).clone()
    }

    pub fn open_upload(&self, file: Vec<u8>, body_limit: usize) -> Result<Bytes, Refusal> {
        let upload = Upload::read(file, body_limit.saturating_mul(MOST_COMPRESSION), self.network);
        Ok(line(json!(upload.map_err(Refusal::bad_request)?).to_string()))
    }

    pub fn solve(&self, text: &[u8], parameters: &Parameters, client: &Client) -> Result<Bytes, Refusal> {
        parameters.format.check(self.network).map_err(Refusal::bad_request)?;
        let budget = Budget::start(parameters, client);
        let resolved = parse(text)?.resolve(self.network).map_err(Refusal::bad_request)?;
        let answer = self.answer(&resolved, &budget.settings(), parameters)?;
        self.render(&resolved, &answer, parameters.format)
    }

    pub fn download(&self, text: &[u8], parameters: &Parameters, client: &Client) -> Result<Bytes, Refusal> {
        let kept = self.shown().iter().find(|(query, _)| query == text).map(|(_, solved)| Arc::clone(solved));
        match kept {
            Some(solved) => self.render(&solved.resolved, &solved.answer, parameters.format),
            None => self.solve(text, parameters, client),
        }
    }

    /// Sends lines: where the query's nodes are, better routes and bounds as they are found, the answer or an error, and
    /// what would help if there is no route.
    pub fn solve_for_page(
        &'static self,
        text: Vec<u8>,
        parameters: &Parameters,
        client: &Client,
    ) -> Result<Bytes, Refusal> {
        let page = self.page();
        let budget = Budget::start(parameters, client);
        let named = parse(&text)?;
        client.send(Ok(line(json!({"nodes": page.nodes(&named)}).to_string())));
        let mut is_stuck = true;
        match named.resolve(self.network) {
            Ok(resolved) => {
                let resolved = Arc::new(resolved);
                let answer = self.answer(&resolved, &self.watched(budget.settings(), &resolved, client), parameters)?;
                is_stuck = answer.outcome.reason().is_some();
                let shown = json!({"answer": page.answer(&Report::new(self.network, &resolved, &answer))});
                if !client.cancel.is_cancelled() {
                    self.keep((text, Arc::new(Solved { resolved, answer })));
                }
                client.send(Ok(line(shown.to_string())));
            }
            Err(error) => client.send(Err(Refusal::bad_request(error))),
        }
        let remedies = if is_stuck { remedies::find(self.network, &named, || budget.settings()) } else { Vec::new() };
        Ok(line(json!({"remedies": remedies}).to_string()))
    }

    fn watched(&'static self, mut settings: Settings, resolved: &Arc<ResolvedQuery>, client: &Client) -> Settings {
        let (page, listener) = (self.page(), client.clone());
        settings.progress = Some(Arc::new(move |progress| {
            listener.send_interim(|| json!({"progress": page.progress(progress)}).to_string());
        }));
        let (resolved, listener) = (Arc::clone(resolved), client.clone());
        settings.interim = Some(Arc::new(move |answer| {
            let report = Report::new(self.network, &resolved, answer);
            listener.send_interim(|| json!({"interim": page.answer(&report)}).to_string());
        }));
        settings
    }

    fn answer(
        &self,
        resolved: &ResolvedQuery,
        settings: &Settings,
        parameters: &Parameters,
    ) -> Result<Answer, Refusal> {
        let mut answer = pathvia::solve(&self.network.graph, &resolved.query, settings)?;
        if has_two_way_path(self.network, &resolved.query, &answer, settings) {
            answer.notes.push(UNDIRECTED_HINT.into());
        }
        answer.notes.extend_from_slice(&parameters.notes);
        Ok(answer)
    }

    fn render(&self, resolved: &ResolvedQuery, answer: &Answer, format: OutputFormat) -> Result<Bytes, Refusal> {
        let mut report = Report::new(self.network, resolved, answer);
        report.read_time = self.read_time;
        match format {
            OutputFormat::Json => Ok(line(report.to_json_text())),
            _ => report.render(format).map(Bytes::from).map_err(Refusal::bad_request),
        }
    }

    fn page(&self) -> &LivePage<'static> {
        self.page.get_or_init(|| LivePage::new(self.network))
    }

    fn shown(&self) -> MutexGuard<'_, VecDeque<Shown>> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep(&self, newest: Shown) {
        let mut shown = self.shown();
        shown.push_front(newest);
        shown.truncate(KEPT_ANSWERS);
    }
}

fn parse(text: &[u8]) -> Result<NamedQuery, Refusal> {
    NamedQuery::from_json(text).map_err(Refusal::bad_request)
}

/// One time limit for all that a request does, looking up its names included.
struct Budget {
    settings: Settings,
    start: Instant,
}

impl Budget {
    fn start(parameters: &Parameters, client: &Client) -> Self {
        let mut settings = parameters.settings.clone();
        settings.cancel = client.cancel.clone();
        Self { settings, start: Instant::now() }
    }

    /// For a search that starts now.
    fn settings(&self) -> Settings {
        let mut settings = self.settings.clone();
        settings.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(self.start.elapsed()));
        settings
    }
}
