//! `steiner man`.

use std::path::PathBuf;

use clap::CommandFactory;
use steiner::Result;

use crate::{Cli, output};

/// Write the manual page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steiner man > steiner.1
  steiner man --dir man/man1")]
pub struct Args {
    /// Write a page for every command into this directory
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let command = Cli::command().disable_help_subcommand(true);
    match args.dir {
        Some(dir) => std::fs::create_dir_all(&dir)
            .and_then(|()| clap_mangen::generate_to(command, &dir))
            .map_err(|cause| output::io_error(dir.display(), cause)),
        None => clap_mangen::Man::new(command)
            .render(&mut std::io::stdout().lock())
            .map_err(output::stdout_error),
    }
}
