//! `steiner completions`.

use clap::CommandFactory;
use steiner::Result;

use crate::{Cli, output};

/// Write the tab completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  steiner completions bash > steiner.bash")]
pub struct Args {
    /// The shell that will read them
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Result<()> {
    // The generator panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "steiner", &mut script);
    output::print(String::from_utf8_lossy(&script))
}
