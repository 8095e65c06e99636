//! Puts faults into a whole count of order 19. `--nocapture` shows the share that the checks catch.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::task::Plan;
use super::{Options, Outcome, Task, classes};
use crate::run::{self, Part, Tally};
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
    let is_caught = |mut tally: Tally| {
        tally.absorb(&work.tally);
        let totals = job.totals(&tally);
        let mut workings = sound.workings.clone();
        workings.checks = totals.checks;
        !matches!(
            classes::count(totals.labelled, workings, sound.symmetric.clone()),
            Outcome::Count(_)
        )
    };
    assert!(!is_caught(Tally::default()));
    let mut rng = ChaCha8Rng::seed_from_u64(19);
    let mut shares = BTreeMap::<Fault, (u32, u32)>::new();
    for (fault, tally) in (0..4).flat_map(|unit| job.faults(unit, 250, &mut rng)) {
        let (caught, all) = shares.entry(fault).or_default();
        (*caught, *all) = (*caught + u32::from(is_caught(tally)), *all + 1);
    }
    println!("caught, of all: {shares:?}");
    assert!(
        shares
            .values()
            .all(|&(caught, all)| 100 * caught >= 99 * all)
    );
}
