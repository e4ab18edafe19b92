//! `grammar play`: a page on the loopback address that checks and runs a grammar while it is typed.
//!
//! The script in `page` sends questions to the [`server`]. That analyses nothing itself: [`workers`] passes each
//! question to a child process, where [`answers`] deals with it. A process can be stopped when the grammar changes or
//! takes too long, and it takes with it the memory that tables and source positions never give back.

mod answers;
mod server;
mod starts;
mod workers;

use crate::failure::{Failure, Outcome};
use crate::io::output::Output;
use crate::load::selection::setting;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::syntax::cfg::Setting;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Arguments {
    /// A Rust file with `grammar!` calls, or a file with just a grammar's body; it is never changed
    file: Option<PathBuf>,
    /// Listen on this port instead of any free one
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Set a name for `#[cfg(…)]`, such as `unix` or `feature=json`; none is set otherwise
    #[arg(long, value_name = "NAME[=VALUE]", value_parser = setting)]
    cfg: Vec<Setting>,
    /// Be the child process that answers a server's questions
    #[arg(long, hide = true)]
    worker: bool,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        if self.worker {
            return answers::serve(self.file.as_deref(), &self.cfg, out);
        }
        if let Some(file) = &self.file {
            if file == Path::new("-") {
                return Err(Failure::WrongCall("`play` needs a file that it can read again, not `-`".to_owned()));
            }
            starts::of_file(file)?;
        }
        let (port, listening) = server::start(self.file.clone(), self.port)?;
        writeln!(out, "The playground is at http://127.0.0.1:{port}/ until you press Ctrl-C.")?;
        out.flush()?;
        listening.join().map_err(|cause| Failure::WrongCall(format!("the server stopped: {cause}")))
    }
}
