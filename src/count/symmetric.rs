//! Gets the classes with a nontrivial group, for `symmetric` and for a count.

use std::path::{Path, PathBuf};

use super::conclude::why_no_system;
use super::task::Plan;
use super::{Options, Source, SymmetricClasses, Task};
use crate::Result;
use crate::run::{self, Part, Setting, Work};

/// Where a count records them, inside its own directory.
const SUBDIRECTORY: &str = "symmetric";

/// The outcome of a task that [`Task::symmetric`] made.
pub(super) fn conclude(task: &Task, work: &Work) -> SymmetricClasses {
    let ((classes_by_group_order, checks), remark) = match &task.plan {
        Plan::Symmetric(job) => (job.totals(&work.tally), None),
        _ => (Default::default(), Some(why_no_system(task.order))),
    };
    SymmetricClasses { order: task.order, classes_by_group_order, source: Source::Computed, remark, checks, cpu: work.cpu }
}

/// The classes for a count whose journals are in `others` and `dir`. Only `dir` is written to.
pub(super) fn classes(order: usize, others: &[PathBuf], dir: Option<&Path>, options: &Options) -> Result<SymmetricClasses> {
    let task = Task::symmetric(order)?;
    let dir = dir.map(|dir| dir.join(SUBDIRECTORY));
    let others: Vec<_> = others.iter().map(|other| other.join(SUBDIRECTORY)).filter(|other| other.is_dir()).collect();
    let setting = Setting { dir: dir.as_deref(), others: &others, ..options.setting() };
    Ok(conclude(&task, &run::run(task.job(), task.header(), Part::WHOLE, setting)?))
}
