//! Puts faults into a whole count of order 19. `--nocapture` shows the share that the checks catch.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::task::Plan;
use super::{Options, Outcome, Task, classes};
use crate::run::{self, Part};
use crate::sign_method::Fault;

#[test]
fn the_checks_catch_faults() {
    let (task, options) = (Task::count_by_signs(19, None).unwrap(), Options::new());
    let work = run::run(task.job(), task.header(), Part::WHOLE, options.setting()).unwrap();
    let (Plan::Signs(job), Outcome::Count(sound)) = (
        &task.plan,
        task.conclude(&work, &[], None, &options).unwrap(),
    ) else {
        panic!("the sound run passes its checks");
    };
    let mut rng = ChaCha8Rng::seed_from_u64(19);
    let mut shares = BTreeMap::<Fault, (u32, u32)>::new();
    for (fault, mut tally) in (0..10).flat_map(|unit| job.faults(unit, 100, &mut rng)) {
        tally.absorb(&work.tally);
        let totals = job.totals(&tally);
        let mut workings = sound.workings.clone();
        workings.checks = totals.checks;
        let outcome = classes::count(totals.labelled, workings, sound.symmetric.clone());
        let (caught, all) = shares.entry(fault).or_default();
        (*caught, *all) = (
            *caught + u32::from(!matches!(outcome, Outcome::Count(_))),
            *all + 1,
        );
    }
    println!("caught, of all: {shares:?}");
    for (fault, (caught, all)) in shares {
        let percent = if matches!(fault, Fault::Dropped | Fault::WrongWeight) {
            100
        } else {
            60
        };
        assert!(
            100 * caught >= percent * all,
            "{fault:?}: {caught} of {all}"
        );
    }
}
