//! Whole Steiner triple systems.
