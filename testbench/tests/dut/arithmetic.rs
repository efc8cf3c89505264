//! A block with signed numbers and products computes what Rust's integers do, on every engine.

use crate::support::VERILOG_ENGINES;
use hd667xx_testbench::prelude::*;
use rust_hdl::prelude::*;

#[derive(LogicBlock)]
struct Arithmetic {
    pub a: Signal<In, Signed<16>>,
    pub b: Signal<In, Signed<16>>,
    pub small: Signal<In, Signed<6>>,
    pub product: Signal<Out, Signed<32>>,
    pub plain_product: Signal<Out, Bits<32>>,
    pub sum: Signal<Out, Signed<16>>,
    pub widened: Signal<Out, Signed<20>>,
    pub is_less: Signal<Out, bool>,
    pub is_low: Signal<Out, bool>,
    limit: Constant<Signed<16>>,
}

impl Logic for Arithmetic {
    #[hdl_gen]
    fn update(&mut self) {
        self.product.next = self.a.val() * self.b.val();
        self.plain_product.next = unsigned_cast(self.a.val()) * unsigned_cast(self.b.val());
        self.sum.next = self.a.val() + signed_bit_cast::<16, 6>(self.small.val());
        self.widened.next = -signed_bit_cast::<20, 16>(self.a.val() - self.b.val());
        self.is_less.next = self.a.val() < self.b.val();
        self.is_low.next = self.a.val() - self.b.val() <= self.limit.val();
    }
}

fn on(engine: EngineKind) {
    let (a, b, small, product, plain_product, sum, widened, is_less, is_low) = Default::default();
    let limit = Constant::new((-300).into());
    let block =
        Arithmetic { a, b, small, product, plain_product, sum, widened, is_less, is_low, limit };
    Testbench::new("arithmetic", Top::block(block)).engine(engine).run(async |dut| {
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| dut.random(i16::MIN..=i16::MAX) >> dut.random(0..16));
            let small = dut.random(-32..32i16);
            dut.set("a", a);
            dut.set("b", b);
            dut.set("small", small);
            let difference = a.wrapping_sub(b);
            assert_eq!(dut.get("product") as i32, i32::from(a) * i32::from(b));
            assert_eq!(dut.get("plain_product"), u128::from(a as u16) * u128::from(b as u16));
            assert_eq!(dut.get("sum") as i16, a.wrapping_add(small));
            assert_eq!(dut.get("widened") as i32, -i32::from(difference) & 0xF_FFFF);
            assert_eq!(
                [dut.get("is_less"), dut.get("is_low")],
                [a < b, difference <= -300].map(u128::from)
            );
        }
    });
}

#[test]
fn on_the_embedded_engine() {
    on(EngineKind::Rtl);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn on_the_verilog_engines() {
    VERILOG_ENGINES.into_iter().for_each(on);
}
