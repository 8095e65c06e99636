//! Configurations: a few blocks, no two of which share a pair.
