//! The flags of every command that checks a script.

use num_bigint::BigInt;

use crate::check::Options;
use crate::prove::Limits;

#[derive(clap::Args)]
pub struct Checking {
    /// Give a `const` another value; may be repeated
    #[arg(long = "set", value_name = "NAME=INTEGER", value_parser = setting)]
    settings: Vec<(String, BigInt)>,
    /// The rule applications that one step of a proof may take
    #[arg(long, value_name = "N", default_value_t = Limits::default().steps, help_heading = "Limits")]
    max_steps: u64,
    /// The terms that one step of a proof may make; each takes about 40 bytes
    #[arg(long, value_name = "N", default_value_t = Limits::default().terms, help_heading = "Limits")]
    max_terms: usize,
}

impl Checking {
    pub fn options(&self) -> Options {
        let limits = Limits { steps: self.max_steps, terms: self.max_terms.min(u32::MAX as usize / 2) };
        Options { settings: self.settings.iter().cloned().collect(), limits, ..Options::default() }
    }

    /// A setting for a constant that no script declares is a slip, and must not pass unseen.
    pub fn check_settings(&self, is_declared: impl Fn(&str) -> bool) -> Result<(), String> {
        match self.settings.iter().find(|(name, _)| !is_declared(name)) {
            Some((name, _)) => Err(format!("--set {name}: no script declares `const {name}`")),
            None => Ok(()),
        }
    }
}

fn setting(text: &str) -> Result<(String, BigInt), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=INTEGER, such as n=3")?;
    Ok((name.trim().into(), value.trim().parse().map_err(|_| format!("`{value}` is not an integer"))?))
}
