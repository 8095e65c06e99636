//! `steiner count`.

use steiner::{Result, Task};

use crate::flags::{ResultFlags, RunFlags};

/// Count labelled systems and isomorphism classes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steiner count 19
  steiner count 21 --dir run21")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    result: ResultFlags,
    #[command(flatten)]
    flags: RunFlags,
}

/// The arguments that define the job.
#[derive(clap::Args)]
#[group(id = "count_job")]
pub struct Job {
    /// The number of points, at most 21
    #[arg(value_name = "V")]
    order: usize,
    /// How to count the labelled systems
    #[arg(long, value_enum, default_value_t = Method::Signs)]
    method: Method,
    /// With signs: the number of inner points, from V − 12 to 9 [default: 9 from order 19, else 7]
    #[arg(long, value_name = "A")]
    inner: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// A sum over two-graphs
    Signs,
}

impl Job {
    pub fn task(&self) -> Result<Task> {
        match self.method {
            Method::Signs => Task::count_by_signs(self.order, self.inner),
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    args.flags.run(
        &args.job.task()?,
        args.result.symmetry(),
        args.result.leaves,
    )
}
