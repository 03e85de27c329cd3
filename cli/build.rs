//! Says what to install when libz3 is missing. The linker would fail only at the end of the build,
//! with a page of arguments. Also links the binary at a fixed address.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    for name in ["Z3_LIBRARY_PATH_OVERRIDE", "LIBRARY_PATH", "PKG_CONFIG_PATH"] {
        println!("cargo::rerun-if-env-changed={name}");
    }
    let setting = |name| env::var(name).unwrap_or_default();
    // Relocating it would take each of a command's processes 4 ms. GCC is linked so too.
    if setting("TARGET").ends_with("linux-gnu")
        && !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    // In these cases the library comes from somewhere that this check does not see.
    let elsewhere = cfg!(feature = "vendored")
        || setting("TARGET") != setting("HOST")
        || !setting("Z3_LIBRARY_PATH_OVERRIDE").is_empty()
        || setting("CARGO_ENCODED_RUSTFLAGS").contains("-L");
    let succeeds = |program: &str, arguments: &[&str]| {
        Command::new(program).args(arguments).output().is_ok_and(|output| output.status.success())
    };
    let probe = format!("{}/probe.so", setting("OUT_DIR"));
    if !elsewhere
        && !succeeds("cc", &["-shared", "-lz3", "-o", &probe])
        && !succeeds("pkg-config", &["--exists", "z3"])
    {
        println!(
            "cargo::error=libz3 was not found. Install libz3-dev (Debian, Ubuntu), z3-devel \
             (Fedora) or z3 (Arch, Homebrew); or set Z3_LIBRARY_PATH_OVERRIDE to its folder; or \
             build it from source with `--features vendored` (see docs/commands.md)."
        );
    }
}
