//! Has the linkers of other systems make a library that can be shipped beside the command.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |variable, value| std::env::var(variable).is_ok_and(|found| found == value);
    if is("CARGO_CFG_TARGET_ENV", "msvc") {
        // The command has the same name, so both would write hd667xx.pdb, perhaps at once.
        println!("cargo::rustc-cdylib-link-arg=/DEBUG:NONE");
    } else if is("CARGO_CFG_TARGET_OS", "macos") {
        // Programs would otherwise look for it in the folder where it was built.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libhd667xx.dylib");
    }
}
