//! Writes the five cores' netlists as Rust, for the `rtl` engine.

fn main() -> std::io::Result<()> {
    // Cargo runs this again whenever the cores change, since it depends on them.
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "rtl")]
    for chip in hd667xx_hdl::Chip::ALL {
        let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
        std::fs::write(folder.join(format!("{}.rs", chip.name())), hd667xx_hdl::rust_source(chip))?;
    }
    Ok(())
}
