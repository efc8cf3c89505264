use crate::blocks::MemoryPort;
use crate::tests::support::*;

#[hdl_test(Top::block(MemoryPort::<10>::new(HD66726)))]
async fn each_ram_has_its_pages_in_the_one_space_and_a_gap_takes_no_write(dut: Dut) {
    let (writes, steps) =
        (Log::start(&dut, "write", ["write_address"]), Log::start(&dut, "step", []));
    for (ram, address, exists) in [(2, 0x305, 1), (1, 5, 1), (3, 5, 1), (0, 5, 1), (0, 0x50, 0)] {
        apply(&dut, &[("at_selection", ram), ("at_address", address), ("at_exists", exists)]).await;
        trigger(&dut, "store").await;
    }
    assert_eq!(writes.take(), [3, 4, 5, 6].map(|page| [page * 128 + 5]));
    assert_eq!(steps.count(), 5);
}

// Figure 24.
#[hdl_test(Top::block(MemoryPort::<10>::new(HD66726)))]
async fn on_a_parallel_bus_the_first_read_is_a_dummy_that_does_not_step(dut: Dut) {
    apply(&dut, &[("at_exists", 1), ("value", 0xA5)]).await;
    trigger(&dut, "store").await;
    let steps = Log::start(&dut, "step", []);
    for _ in 0..2 {
        for (data, stepped) in [(0x00, 0), (0xA5, 1)] {
            assert_eq!(dut.get("read_data"), data);
            trigger(&dut, "fetch").await;
            assert_eq!(steps.count(), stepped);
        }
        trigger(&dut, "address_set").await;
    }
}

// HD66704 table 6.
#[hdl_test(Top::block(MemoryPort::<10>::new(HD66704)))]
async fn without_sb_ddram_takes_the_upper_nibble_twice_but_a_space_is_whole(dut: Dut) {
    let writes = Log::start(&dut, "write", ["single_nibbles", "write_data"]);
    for (sb, cause) in [(1, "store"), (0, "store"), (0, "write_space")] {
        apply(&dut, &[("at_exists", 1), ("value", 0xA5), ("sb", sb)]).await;
        trigger(&dut, cause).await;
    }
    assert_eq!(writes.take(), [[0, 0xA5], [1, 0xAA], [1, 0x20]]);
}
