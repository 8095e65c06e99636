//! Graphs, their formats, and their generation.
