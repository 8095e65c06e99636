//! What the machinery of long runs costs: threads, the journal, and a merge of a million units.
//!
//! The ratio for two threads is of wall-clock times, so it needs two idle cores.

use std::time::Instant;

use cpu_time::ProcessTime;
use steiner::bench::runs;
use steiner::{DefiningSet, Options, Part, PartReport, Result, Task};
use tempfile::TempDir;

const ROUNDS: usize = 4;
const MILLION: usize = 1_000_000;

fn scratch() -> TempDir {
    // The system's temporary directory may be in memory, which would flatter the journal.
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("the target directory is writable")
}

/// The wall-clock seconds of some work on a pool of its own, and its result.
fn timed<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<(f64, T)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.expect("the threads start");
    let start = Instant::now();
    let result = pool.install(work)?;
    Ok((start.elapsed().as_secs_f64(), result))
}

fn run(task: &Task, threads: usize, journal: bool) -> Result<(f64, PartReport)> {
    let dir = scratch();
    timed(threads, || {
        let options = Options::new();
        task.run_part(
            Part::WHOLE,
            &if journal {
                options.dir(dir.path())
            } else {
                options
            },
        )
    })
}

fn threads_and_journal(task: &Task) -> Result<()> {
    let settings = [(1, false), (1, true), (2, true)];
    let mut best = [f64::INFINITY; 3];
    let mut outside_units = f64::INFINITY;
    let mut busy_threads = 0f64;
    for _ in 0..ROUNDS {
        for (best, (threads, journal)) in best.iter_mut().zip(settings) {
            let (seconds, report) = run(task, threads, journal)?;
            *best = best.min(seconds);
            busy_threads = busy_threads.max(report.cpu.as_secs_f64() / seconds);
            if (threads, journal) == (1, true) {
                outside_units = outside_units.min(1.0 - report.cpu.as_secs_f64() / seconds);
            }
        }
    }
    let [plain, journalled, two] = best;
    println!("{task}: {} units, best of {ROUNDS}", task.units());
    println!("  one thread, no journal   {plain:.3} s");
    println!(
        "  one thread, journal      {journalled:.3} s: {:+.2} %, with {:.2} % spent outside the units",
        100.0 * (journalled / plain - 1.0),
        100.0 * outside_units
    );
    println!(
        "  two threads, journal     {two:.3} s: {:.2} times as fast, with {busy_threads:.2} threads in units",
        journalled / two
    );
    Ok(())
}

fn a_million_units() -> Result<()> {
    let dir = scratch();
    let cpu_of = |journal| {
        let clock = ProcessTime::now();
        timed(1, || runs::run(MILLION, journal)).map(|_| clock.elapsed().as_secs_f64())
    };
    let extra = cpu_of(Some(dir.path()))? - cpu_of(None)?;
    let clock = ProcessTime::now();
    let (seconds, sum) = timed(1, || runs::merge(MILLION, dir.path()))?;
    assert_eq!(
        sum,
        Some((MILLION as u64 * (MILLION as u64 - 1) / 2).into())
    );
    println!("a million units of ten sums each");
    println!("  journalling              {extra:.1} µs of CPU time a unit");
    println!(
        "  merging                  {seconds:.2} s, {:.2?} of CPU time",
        clock.elapsed()
    );
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("  peak memory              {}", peak.trim());
    }
    Ok(())
}

fn main() -> Result<()> {
    a_million_units()?;
    let row = "4^2 5^10".parse()?;
    threads_and_journal(&Task::count_by_graphs(
        19,
        &DefiningSet::default(),
        Some(&row),
    )?)
}
