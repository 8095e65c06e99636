//! `steiner symmetric`.

use std::io::{self, BufWriter, IsTerminal, Write};

use steiner::{Options, Result, SymmetricClasses, Symmetry, Task, TripleSystem};

use crate::flags::RunFlags;
use crate::output::{note, require, stdout_error};
use crate::progress::Reporter;

/// Count or list the classes with a nontrivial automorphism group, by group order
#[derive(clap::Args)]
#[command(after_help = "Example:
  steiner symmetric 15
  steiner symmetric 15 --list --min-group-order 100 --format jsonl")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    /// Write one system of each class, with its group order, in place of the table
    #[arg(long, conflicts_with_all = ["part", "dir", "with", "json"])]
    list: bool,
    /// List only the systems with at least K automorphisms
    #[arg(long, value_name = "K", requires = "list", default_value_t = 2, value_parser = group_order)]
    min_group_order: u64,
    /// How to write the list
    #[arg(long, value_enum, requires = "list", default_value_t = Format::Letters)]
    format: Format,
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

fn group_order(text: &str) -> std::result::Result<u64, &'static str> {
    let order = text.trim().parse().ok().filter(|&order| order >= 2);
    order.ok_or("expected a whole number from 2, as systems with a trivial group are not listed")
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Three letters for each block, then a tab and the group order
    Letters,
    /// A JSON object on each line, with points from 0
    Jsonl,
    /// A GAP file that sets `systems` to a list of DESIGN records, with points from 1
    Gap,
}

impl Format {
    fn write(
        self,
        out: &mut impl Write,
        system: &TripleSystem,
        group_order: u64,
    ) -> io::Result<()> {
        let order = system.order();
        match self {
            Self::Letters => writeln!(out, "{system}\t{group_order}"),
            Self::Jsonl => {
                write!(
                    out,
                    r#"{{"order":{order},"group_order":{group_order},"blocks":"#
                )?;
                serde_json::to_writer(&mut *out, system.blocks())?;
                writeln!(out, "}}")
            }
            Self::Gap => {
                write!(
                    out,
                    "rec(isBlockDesign:=true,v:={order},groupOrder:={group_order},blocks:="
                )?;
                let from_one = system
                    .blocks()
                    .iter()
                    .map(|block| block.map(|point| point + 1));
                // GAP writes lists as JSON does, and allows a comma after the last entry.
                serde_json::to_writer(&mut *out, &from_one.collect::<Vec<_>>())?;
                writeln!(out, "),")
            }
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let task = args.job.task()?;
    if args.list {
        list(&args)
    } else {
        args.flags.run(&task, Symmetry::Skip, false)
    }
}

fn list(args: &Args) -> Result<()> {
    args.flags.threads.install()?;
    let (order, least) = (args.job.order, args.min_group_order);
    let reporter = Reporter::new();
    let mut options = Options::new();
    // On a terminal, the list would tear the bar apart.
    if !io::stdout().is_terminal() {
        options = options.observer(|event| reporter.show(event));
    }
    let (opening, closing) = match args.format {
        Format::Gap => ("systems := [\n", "];\n"),
        _ => ("", ""),
    };
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    out.write_all(opening.as_bytes()).map_err(stdout_error)?;
    let mut empty = true;
    let checks = SymmetricClasses::list(order, least, &options, |system, group_order| {
        empty = false;
        args.format
            .write(&mut out, system, group_order)
            .map_err(stdout_error)
    })?;
    (out.write_all(closing.as_bytes()).and_then(|()| out.flush())).map_err(stdout_error)?;
    if empty {
        note(format_args!(
            "No system of order {order} has {least} or more automorphisms."
        ));
    }
    require(&checks)
}
