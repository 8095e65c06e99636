//! Random graphs, the comparison of defining sets, and estimates.
