//! The two promises to each release: programs written against it keep working, and its files open.
//!
//! Each release has a folder here, which `scripts/record-release` made from the release itself.
//! Never edit one to make a test pass, except where the release gave a wrong result.
//!
//! | In the folder | What it holds | How it fails |
//! |---|---|---|
//! | `api/` | Every public item, field, variant and trait | This program does not compile |
//! | `commands.txt` | Flags, JSON keys, messages and checksums of samples | A fact is no longer true |
//! | `link.txt` | The host link's bytes | Likewise |
//! | `verilog.txt` | The Verilog modules' ports | Likewise |
//! | `files/` | Its examples, and files that it wrote | The commands open them |
#![cfg(unix)]

#[rustfmt::skip]
mod apis;
mod commands;
mod facts;
mod link;
mod verilog;
