//! `pathvia export`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pathvia::{Method, PaperModel, Settings};

use crate::failure::{Exit, Failure};
use crate::options::{GraphOptions, QueryOptions};
use crate::terminal;

const AFTER_HELP: &str = "\
Example:
  pathvia export roads.csv --from depot --to home --via bakery,school --method q3 -o model.lp

x_u_v is 1 if the path takes the arc from u to v. Comments at the top of the file give each node's name.";

/// Write the paper's model Q2 or Q3 as an LP or MPS file for another MIP solver
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Export {
    /// The model
    #[arg(long, default_value = "q3", ignore_case = true, value_parser = model_parser())]
    method: Method,
    /// The file to write, ending in .lp or .mps
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the LP relaxation
    #[arg(long)]
    relax: bool,
    /// With q3: the constant M [default: a safe one for the graph]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    big_m: Option<f64>,
    #[command(flatten)]
    query: QueryOptions,
    #[command(flatten)]
    graph: GraphOptions,
}

fn model_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(["q2", "q3"]).try_map(|name| name.to_lowercase().parse::<Method>())
}

impl Export {
    pub fn run(self) -> Result<Exit, Failure> {
        let is_lp = match self.output.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("lp") => true,
            Some("mps") => false,
            _ => return Err(Failure::bad_input(format!("{} must end in .lp or .mps", self.output.display()))),
        };
        let mut settings = Settings::default();
        (settings.method, settings.relax, settings.big_m) = (self.method, self.relax, self.big_m);
        settings.validate()?;
        let network = self.graph.read_for(&self.query)?;
        let model = PaperModel::new(&network.graph, &self.query.resolve(&network)?.query, &settings)?;
        terminal::notes(model.notes());

        let mut text = Vec::new();
        let written = if is_lp { model.write_lp(&mut text) } else { model.write_mps(&mut text) };
        written
            .and_then(|()| pathvia_io::write_atomically(&self.output, &text))
            .map_err(|error| Failure::cannot_write(self.output.display(), error))?;
        Ok(Exit::Success)
    }
}
