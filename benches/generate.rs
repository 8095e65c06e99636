//! Graph generation on one thread, against nauty's geng.
//!
//! `cargo bench --bench generate` gives geng the whole of `5^14`, which takes minutes.
//! `cargo bench --bench generate -- --quick` compares on `5^12`.

use std::process::Command;
use std::time::Instant;

use cpu_time::ProcessTime;
use steiner::{DegreeSequence, Part};

/// The classes in some parts of a sequence, and the CPU seconds that they took.
fn ours(sequence: &str, parts: impl Iterator<Item = Part>) -> (u64, f64) {
    let sequence: DegreeSequence = sequence.parse().unwrap();
    let clock = ProcessTime::now();
    let classes = parts
        .map(|part| sequence.census(part, |_| {}).unwrap().classes())
        .sum();
    (classes, clock.elapsed().as_secs_f64())
}

/// The 5-regular graphs of an order and the CPU seconds, as geng reports them, if it is installed.
fn geng(order: usize) -> Option<(u64, f64)> {
    let run = |name| {
        Command::new(name)
            .args(["-u", "-d5", "-D5", &order.to_string()])
            .output()
            .ok()
    };
    let report =
        String::from_utf8(["nauty-geng", "geng"].into_iter().find_map(run)?.stderr).ok()?;
    // The last line is ">Z 7849 graphs generated in 0.45 sec".
    let words: Vec<_> = report.lines().last()?.split_whitespace().collect();
    Some((words.get(1)?.parse().ok()?, words.get(5)?.parse().ok()?))
}

fn report(label: &str, (classes, seconds): (u64, f64)) {
    let each = 1e6 * seconds / classes as f64;
    println!("{label:<42}{classes:>10} graphs {seconds:>8.2} s {each:>7.2} µs a graph");
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()
        .unwrap();
    let part = |index| Part::new(index, 1_000_000).unwrap();
    let spread = (0..200).map(|sample| part(sample * 5000 + 1234));
    report("3^4 5^12, 200 parts of a million", ours("3^4 5^12", spread));

    let clock = Instant::now();
    let mut first = None;
    let note_first = |_: &_, _| {
        first.get_or_insert_with(|| clock.elapsed());
        Ok(())
    };
    let sequence: DegreeSequence = "3^4 5^12".parse().unwrap();
    sequence
        .for_each_graph(part(999_999), note_first, |_| {})
        .unwrap();
    println!(
        "3^4 5^12, the last part of a million: first graph after {:.1?}",
        first.unwrap()
    );

    let order = if std::env::args().any(|arg| arg == "--quick") {
        12
    } else {
        14
    };
    let sequence = format!("5^{order}");
    let tuned = ours(&sequence, [Part::WHOLE].into_iter());
    report(&sequence, tuned);
    let Some(baseline) = geng(order) else {
        return println!("no baseline: install nauty for its geng");
    };
    report(&format!("geng -u -d5 -D5 {order}"), baseline);
    assert_eq!(tuned.0, baseline.0, "the generators disagree");
    println!(
        "{sequence}: {:.1} times as fast as geng",
        baseline.1 / tuned.1
    );
}
