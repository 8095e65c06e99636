//! From labelled systems to isomorphism classes, by the Orbit–Stabilizer theorem.
//!
//! A class with automorphism group A holds v!/|A| labelled systems. The systems that the classes
//! with |A| > 1 leave over are rigid, and fall into classes of v! each.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::{Count, Labelled, Outcome, SymmetricClasses, Workings};
use crate::Check;
use crate::design::factorial;

/// The whole count, or the labelled count alone if any check fails.
pub(super) fn count(
    labelled: BigInt,
    mut workings: Workings,
    symmetric: SymmetricClasses,
) -> Outcome {
    let order = symmetric.order;
    let mut by_group_order = symmetric.classes_by_group_order.clone();
    let symmetric_mass: BigRational = (by_group_order.iter())
        .map(|(&group_order, classes)| BigRational::new(classes.clone(), group_order.into()))
        .sum();
    let rigid = BigRational::new(labelled.clone(), factorial(order)) - symmetric_mass;
    workings.checks.extend_from_slice(&symmetric.checks);
    workings.checks.push(Check::new(
        "whole_rigid_classes",
        rigid.is_integer() && !rigid.is_negative(),
        format!("the systems with no symmetry number {rigid}·{order}!"),
    ));
    if workings.checks.iter().any(|check| !check.passed) {
        let labelled = Some(labelled);
        return Outcome::Labelled(Labelled {
            order,
            labelled,
            workings,
        });
    }
    if !rigid.is_zero() {
        by_group_order.insert(1, rigid.to_integer());
    }
    Outcome::Count(Count {
        order,
        labelled,
        classes: by_group_order.values().sum(),
        classes_by_group_order: by_group_order,
        symmetric,
        workings,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_labelled_count_gives_no_classes() {
        let right = crate::count(13).unwrap();
        let outcome = |error: BigInt| {
            count(
                &right.labelled + error,
                right.workings.clone(),
                right.symmetric.clone(),
            )
        };
        assert!(matches!(outcome(0.into()), Outcome::Count(_)));
        for error in [1.into(), factorial(13) / 2, -factorial(13)] {
            let outcome = outcome(error);
            assert!(matches!(outcome, Outcome::Labelled(_)));
            assert!(!outcome.checks().last().unwrap().passed);
        }
    }
}
