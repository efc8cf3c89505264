use crate::blocks::AddressCounter;
use crate::tests::support::*;

/// Gives the two address instructions.
async fn go_to(dut: &Dut, ram: u128, address: u128) {
    dut.set("value", 0x80 | ram << 4 | address >> 6);
    trigger(dut, "set_high").await;
    dut.set("value", 0xC0 | address & 0x3F);
    trigger(dut, "set_low").await;
}

// Tables 25–29: RM=00 is DDRAM, 10 is CGRAM and 11 is SEGRAM.
#[hdl_test(Top::block(AddressCounter::new(HD66726)))]
async fn it_skips_gaps_and_wraps_within_its_ram_in_both_directions(dut: Dut) {
    let neighbours =
        [(0, 0x3F, 0x40), (0, 0x4F, 0), (2, 0x05F, 0x100), (2, 0x35F, 0), (3, 0x5F, 0)];
    for (ram, from, to) in neighbours {
        go_to(&dut, ram, from).await;
        for (increment, address) in [(1, to), (0, from)] {
            apply(&dut, &[("increment", increment)]).await;
            trigger(&dut, "step").await;
            assert_eq!(get(&dut, ["at_selection", "at_address"]), [ram, address]);
        }
    }
}

#[hdl_test(Top::block(AddressCounter::new(HD66726)))]
async fn an_address_in_a_gap_has_no_ram_and_home_is_the_start_of_ddram(dut: Dut) {
    for (ram, address, exists) in [(0, 0x4F, 1), (0, 0x50, 0), (2, 0x15F, 1), (2, 0x160, 0)] {
        go_to(&dut, ram, address).await;
        assert_eq!(dut.get("at_exists"), exists, "RM={ram}, address {address:03X}");
    }
    trigger(&dut, "home").await;
    assert_eq!(get(&dut, ["at_selection", "at_address", "at_exists"]), [0, 0, 1]);
}
