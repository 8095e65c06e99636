//! Reads lines of text as people save them.
