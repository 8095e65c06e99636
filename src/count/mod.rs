//! Picks a method, applies Orbit–Stabilizer and gathers the checks.
