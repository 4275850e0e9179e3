//! `pathvia batch`.

mod tally;
mod workers;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use pathvia::{CancelToken, Graph, Indexing};
use pathvia_io::batch::{Fingerprint, Job, Journal, index_pays, read_jobs};
use tally::Tally;

use crate::failure::{Exit, Failure};
use crate::options::{GraphOptions, IndexChoice, QueryOptions, SearchOptions};
use crate::{interrupt, progress, terminal};

const AFTER_HELP: &str = "\
The query options apply to every query, which adds to their lists and replaces the rest.
The search options apply to each query by itself, except --threads, which they share.

Examples:
  pathvia batch roads.csv queries.jsonl -o answers.jsonl
  pathvia batch city.osm.pbf rounds.csv --from 43.7384,7.4246 --round-trip --revisit --time-limit 5

Exit codes: 0 every query has an answer, 2 some were refused or a file is bad, 130 interrupted.";

/// Answer many queries of one graph on all cores, one JSON line each
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Batch {
    #[command(flatten)]
    graph: GraphOptions,
    /// The queries: JSON Lines, or a table with columns such as id, from, to and via; - is standard input
    #[arg(value_name = "QUERIES", help_heading = None::<&str>)]
    queries: PathBuf,
    #[command(flatten)]
    common: QueryOptions,
    #[command(flatten)]
    search: SearchOptions,
    /// Write the results to this file; if it exists, keep its answers and solve only the rest
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Empty the output file instead of resuming from it
    #[arg(long, requires = "output", help_heading = "Output")]
    restart: bool,
}

impl Batch {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut settings = self.search.settings()?;
        self.check_paths()?;
        let network = self.graph.read()?;
        let mut notes = Vec::new();
        let common = self.common.named(&network, &mut notes)?;
        let jobs = read_jobs(&self.queries, &common, &network, &mut notes)?;
        terminal::notes(notes);

        let of_network = Fingerprint::of_network(&network);
        let fingerprints: Vec<_> = jobs.iter().map(|job| of_network.with_job(job, &settings)).collect();
        let mut waiting: Vec<_> = jobs.iter().map(Some).collect();
        let mut journal = self.open_journal(&fingerprints, |index| waiting[index] = None)?;
        let waiting: Vec<_> =
            waiting.into_iter().zip(fingerprints).filter_map(|(job, hash)| Some((job?, hash))).collect();

        interrupt::cancelling(&settings.cancel, || self.index_if_wanted(&network.graph, &waiting, &settings.cancel));
        // That choice knew all the queries, which no single one does.
        settings.indexing = Indexing::Never;

        let mut tally = Tally::new(jobs.len(), jobs.len() - waiting.len(), journal.is_none());
        let written = interrupt::cancelling(&settings.cancel, || {
            workers::run(&network, &waiting, &settings, |finished| {
                match &mut journal {
                    Some(journal) => journal.append(&finished.line)?,
                    None => io::stdout().write_all(finished.line.as_bytes())?,
                }
                tally.add(finished);
                Ok(())
            })
        });
        match written {
            Ok(()) => Ok(tally.finish(self.output.is_some())),
            // A reader that has gone, such as `head`, has all that it wanted.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Exit::Success),
            Err(error) => Err(self.cannot_write(&error)),
        }
    }

    fn index_if_wanted(&self, graph: &Graph, waiting: &[(&Job, Fingerprint)], cancel: &CancelToken) {
        let is_wanted = match self.search.index {
            IndexChoice::Auto => index_pays(graph, waiting.iter().filter_map(|(job, _)| job.query.as_ref().ok())),
            IndexChoice::Always => !graph.has_index() && !waiting.is_empty(),
            IndexChoice::Never => false,
        };
        let start = Instant::now();
        if is_wanted && progress::build_index(graph, cancel) {
            let seconds = start.elapsed().as_secs_f64();
            terminal::notes([format!("built the index in {seconds:.1} s; pathvia prepare would keep it")]);
        }
    }

    fn check_paths(&self) -> Result<(), Failure> {
        let inputs = [&self.graph.graph, &self.queries];
        if inputs.iter().all(|path| *path == Path::new("-")) {
            return Err(Failure::bad_input("the graph and the queries cannot both come from standard input"));
        }
        let output = self.output.as_ref().and_then(|path| fs::canonicalize(path).ok());
        let mut inputs = self.graph.files().chain(self.common.files()).chain([self.queries.as_path()]);
        if output.is_some() && inputs.any(|path| fs::canonicalize(path).ok() == output) {
            return Err(Failure::bad_input("the output file is one of the input files"));
        }
        Ok(())
    }

    fn open_journal(
        &self,
        fingerprints: &[Fingerprint],
        mut done: impl FnMut(usize),
    ) -> Result<Option<Journal>, Failure> {
        let Some(path) = self.output.as_ref().filter(|path| *path != Path::new("-")) else { return Ok(None) };
        let opened = Journal::open(path, fingerprints, self.restart, |index, _| done(index));
        Ok(Some(opened.map_err(|error| self.cannot_write(&error))??))
    }

    fn cannot_write(&self, error: &io::Error) -> Failure {
        let destination = self.output.as_ref().map_or("to standard output".into(), |path| path.display().to_string());
        Failure::cannot_write(destination, error)
    }
}
