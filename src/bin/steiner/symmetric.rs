//! `steiner symmetric`.

use steiner::{Result, Symmetry, Task};

use crate::flags::RunFlags;

/// Count the classes with a nontrivial automorphism group, by group order
#[derive(clap::Args)]
#[command(after_help = "Example:
  steiner symmetric 15")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    flags: RunFlags,
}

/// The arguments that define the job.
#[derive(clap::Args)]
pub struct Job {
    /// The number of points, at most 21
    #[arg(value_name = "V")]
    order: usize,
}

impl Job {
    pub fn task(&self) -> Result<Task> {
        Task::symmetric(self.order)
    }
}

pub fn run(args: Args) -> Result<()> {
    args.flags.run(&args.job.task()?, Symmetry::Skip, false)
}
