//! A core inside a rust-hdl design of your own, which it prints as Verilog.
//!
//! ```sh
//! cargo run -p hd667xx-hdl --example in_your_design > pager.v
//! ```

mod pager;

fn main() -> Result<(), hd667xx_hdl::ExportError> {
    print!("{}", hd667xx_hdl::export_modules(&pager::Pager::default(), "pager")?);
    Ok(())
}
