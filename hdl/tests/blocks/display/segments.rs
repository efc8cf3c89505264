use crate::blocks::Segments;
use crate::tests::support::*;

// HD66704 tables 6 and 7. The four segments here are coded 00, 01, 10 and 11.
#[hdl_test(Top::block(Segments::default()))]
async fn a_segment_is_its_bit_of_the_upper_nibble_and_with_sb_blinks_to_the_lower(dut: Dut) {
    for (sb, blink, lit) in [(0, 0, "..##"), (0, 1, "..##"), (1, 0, "..##"), (1, 1, ".#.#")] {
        apply(&dut, &[("enable", 1), ("stored_6", 0b0011_0101), ("sb", sb), ("blink", blink)])
            .await;
        assert_eq!(piped(&dut, "dot_index_6", 4, 3, "lit_9").await, lit, "SB={sb}, blink={blink}");
    }
}
