//! Takes batches of states through the levels.

use super::super::lanes::{Lanes, append};
use super::level::Level;
use super::tail::Tail;

/// States go on to the next level in batches of a few times this many, which stay in the cache.
pub(super) const BATCH: usize = 256;

/// How many states are taken in one step.
const STEPS: usize = 6;

/// A state, and where the entries that it has yet to try start and end.
pub(super) type Task = (u64, u32, u32);

pub(super) fn count_wide<L: Lanes>(
    levels: &mut [Level<u128>],
    narrow: &mut [Level<u64>],
    tail: &Tail,
    states: &[u128],
) -> u128 {
    let Some((level, later)) = levels.split_first_mut() else {
        let mut batch = [0; BATCH];
        let count = |states: &[u128]| {
            batch
                .iter_mut()
                .zip(states)
                .for_each(|(low, &state)| *low = state as u64);
            u128::from(count_narrow::<L>(narrow, tail, &batch[..states.len()]))
        };
        return states.chunks(BATCH).map(count).sum();
    };
    let (mut total, mut kept) = (0, 0);
    for &state in states {
        let (start, end) = level.lists[(!state >> level.shift) as usize & level.mask];
        for &entry in &level.entries[start as usize..end as usize] {
            level.next[kept] = state | entry;
            kept += usize::from(state & entry == 0);
        }
        if kept >= 4 * BATCH {
            total += count_wide::<L>(
                later,
                narrow,
                tail,
                &level.next[..std::mem::take(&mut kept)],
            );
        }
    }
    total + count_wide::<L>(later, narrow, tail, &level.next[..kept])
}

/// A state has fewer than 2^10 ways to finish, so no run lasts long enough to pass 64 bits.
fn count_narrow<L: Lanes>(levels: &mut [Level<u64>], tail: &Tail, states: &[u64]) -> u64 {
    let Some((level, later)) = levels.split_first_mut().filter(|_| !states.is_empty()) else {
        return tail.count(states);
    };
    L::enabled(
        #[inline(always)]
        || {
            let (mut total, mut kept) = (0, 0);
            for states in states.chunks(BATCH) {
                // Lists differ in length. A state with more to do waits for the next round, so no branch depends on it.
                kept = level.first_round::<L>(states, kept);
                loop {
                    if kept >= 4 * BATCH {
                        total += count_narrow::<L>(
                            later,
                            tail,
                            &level.next[..std::mem::take(&mut kept)],
                        );
                    }
                    if level.waiting[0].is_empty() {
                        break;
                    }
                    kept = level.later_round::<L>(kept);
                }
            }
            total + count_narrow::<L>(later, tail, &level.next[..kept])
        },
    )
}

impl Level<u64> {
    /// Tries the first four entries for each state, and gives the new number of states in `next`.
    #[inline(always)]
    fn first_round<L: Lanes>(&mut self, states: &[u64], mut kept: usize) -> usize {
        let (shift, mask) = (self.shift, self.mask);
        let (firsts, are_long, next) = (
            &self.firsts[..=mask],
            &self.are_long[..=mask],
            &mut self.next[..],
        );
        let set = |state: u64| (!state).wrapping_shr(shift) as usize & mask;
        assert!(kept + 4 * states.len() + 4 <= next.len());
        let (groups, rest) = states.as_chunks::<STEPS>();
        for group in groups {
            // SAFETY: the room was checked above, and no set passes `mask`.
            kept = unsafe {
                append::<_, 4, STEPS>(
                    next,
                    kept,
                    #[inline(always)]
                    |at| L::keep_wide(firsts.get_unchecked(set(group[at])), group[at], group[at]),
                )
            };
        }
        for &state in rest {
            // SAFETY: the room was checked above.
            kept = unsafe {
                append::<_, 4, 1>(
                    next,
                    kept,
                    #[inline(always)]
                    |_| L::keep_wide(&firsts[set(state)], state, state),
                )
            };
        }
        // With up to 5 edges there are at most 3 matchings.
        for states in states.chunks(64).take_while(|_| mask >= 1 << 4) {
            let mut long = states.iter().rev().fold(0u64, |long, &state| {
                long << 1 | u64::from(are_long[set(state)])
            });
            while long != 0 {
                let state = states[long.trailing_zeros() as usize];
                let (start, end) = self.lists[set(state)];
                self.waiting[0].push((state, start + 4, end));
                long &= long - 1;
            }
        }
        kept
    }

    /// Tries four more entries for each task that waits.
    #[inline(always)]
    fn later_round<L: Lanes>(&mut self, mut kept: usize) -> usize {
        self.waiting.swap(0, 1);
        let ([waiting, tasks], entries) = (&mut self.waiting, self.entries.as_chunks().0);
        assert!(kept + 4 * tasks.len() + 4 <= self.next.len());
        for group in tasks.chunks(4) {
            // SAFETY: the room was checked above.
            kept = unsafe {
                append::<_, 4, 4>(
                    &mut self.next,
                    kept,
                    #[inline(always)]
                    |at| {
                        let Some(&(state, start, _)) = group.get(at) else {
                            return ([0; 4], 0);
                        };
                        L::keep_wide(&entries[start as usize / 4], state, state)
                    },
                )
            };
        }
        waiting.extend(
            tasks
                .drain(..)
                .map(|(state, start, end)| (state, start + 4, end))
                .filter(|(_, start, end)| start < end),
        );
        kept
    }
}
