//! Prints Verilog for the matched filter of the 13-chip Barker code.
//!
//! Run with `cargo run --example matched_filter`.

use firbank::{Arch, Bank, Design, Spec};

fn main() -> firbank::Result<()> {
    let mut taps = [1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1];
    taps.reverse();

    let mut spec = Spec::new(Bank::new(&[taps])?, Arch::Strided);
    spec.width = 8;
    let design = Design::new(&spec)?;
    design.verify()?;

    eprintln!(
        "{} adders, {} bits out, latency {}",
        design.adders(),
        design.out_width(),
        design.latency()
    );
    print!("{}", design.verilog("barker")?);
    Ok(())
}
