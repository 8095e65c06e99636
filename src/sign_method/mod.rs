//! The sign-sum method.
