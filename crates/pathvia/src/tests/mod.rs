//! Tests of the main engine against exhaustive search. They are here and not under `tests/` because they
//! switch parts of the engine off.

mod assignment;
mod cases;
mod certificates;
mod exhaustive;
mod faulty_lp;
mod frontier;
mod hamiltonian;
mod harness;
mod homotopy;
mod index;
mod interim;
mod option_cases;
mod options;
mod oracle;
mod parts;
mod postman;
mod precedence;
mod problem_oracle;
pub(crate) mod random;
mod random_options;
mod robustness;
mod samples;
mod tours;
pub(crate) mod translated;
mod turns;
