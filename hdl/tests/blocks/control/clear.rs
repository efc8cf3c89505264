use crate::blocks::Clear;
use crate::tests::support::*;

// Table 30.
#[hdl_test(Top::block(Clear::new(HD66726)))]
async fn a_clear_or_a_reset_takes_85_clocks_to_go_from_home_through_ddram_to_home(dut: Dut) {
    let (spaces, homes) = (Log::start(&dut, "write_space", []), Log::start(&dut, "home", ["busy"]));
    for cause in ["start", "reset"] {
        trigger(&dut, cause).await;
        assert_eq!(runs(&after_each(&dut, "tick", 85, "busy").await), [(1, 84), (0, 1)]);
        assert!(spaces.count() >= 80);
        assert_eq!(homes.take(), [[1], [0]]);
    }
}

#[hdl_test(Top::block(Clear::new(HD66741)))]
async fn a_chip_with_no_ddram_is_ready_as_soon_as_reset_ends(dut: Dut) {
    apply(&dut, &[("reset", 1)]).await;
    assert_eq!(dut.get("busy"), 1);
    apply(&dut, &[("reset", 0)]).await;
    assert_eq!(dut.get("busy"), 0);
}
