//! Scores what a receiver heard against a recording's labels.
