//! Flags that several commands share.

use std::num::NonZeroUsize;

use steiner::{Error, Result};

const MOST_THREADS: usize = 4096;

#[derive(clap::Args)]
pub struct Threads {
    /// How many threads compute [default: the cores that the process may use]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
}

impl Threads {
    /// Sizes rayon's global pool. Call it once, before any computation.
    pub fn install(&self) -> Result<()> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, NonZeroUsize::get))
            .build_global()
            .map_err(|cause| Error::Failed(format!("cannot start the threads: {cause}")))
    }
}

fn thread_count(text: &str) -> std::result::Result<NonZeroUsize, String> {
    let count = text.trim().parse::<NonZeroUsize>().ok();
    count
        .filter(|count| count.get() <= MOST_THREADS)
        .ok_or_else(|| format!("expected a whole number from 1 to {MOST_THREADS}"))
}
