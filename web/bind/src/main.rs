//! Builds the modules into `dist/wasm/`.
//!
//! This takes the place of the `wasm-bindgen` command, which needs several times as long to build, and whose version
//! would have to be kept equal to the crate's by hand.

use std::env;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";
/// Each module's name, features and profile.
const MODULES: [(&str, &str, &str); 3] =
    [("reader", "", "release"), ("core", "core", "fast"), ("renderer", "renderer", "small")];

fn main() -> Result<(), Box<dyn Error>> {
    let package = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let builds = package.join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    for (name, features, profile) in MODULES {
        Bindgen::new()
            .input_path(compile(&package, &builds, features, profile)?)
            .out_name(name)
            .web(true)?
            .typescript(true)
            .omit_default_module_path(true)
            .reset_state_function(true)
            .remove_name_section(true)
            .remove_producers_section(true)
            .generate(package.join("dist/wasm"))?;
    }
    Ok(())
}

fn compile(package: &Path, builds: &Path, features: &str, profile: &str) -> Result<PathBuf, Box<dyn Error>> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--locked", "--profile", profile, "--target", TARGET, "--features", features, "--target-dir"])
        .arg(builds)
        .current_dir(package)
        .status()?;
    if !status.success() {
        return Err(format!("cargo failed; if it lacks the target, run: rustup target add {TARGET}").into());
    }
    Ok(builds.join(TARGET).join(profile).join("huff_fax_web.wasm"))
}
