//! The systems with a nontrivial automorphism group.
