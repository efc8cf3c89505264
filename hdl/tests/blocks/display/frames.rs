use crate::blocks::Frames;
use crate::tests::support::*;

// Table 44; HD66704 table 7.
#[hdl_test(Top::block(Frames::default()))]
async fn blinking_restarts_lit_and_changes_every_16_32_or_64_frames(dut: Dut) {
    for (bl, phase, half) in
        [(0, "phases_fast_blink", 16), (0, "phases_blink", 32), (1, "phases_blink", 64)]
    {
        dut.set("waveform_bl", bl);
        trigger(&dut, "blink_sync").await;
        let lit = after_each(&dut, "start_new_frame", 2 * half + 1, phase).await;
        assert_eq!(runs(&lit), [(1, half), (0, half), (1, 1)]);
    }
}

#[hdl_test(Top::block(Frames::default()))]
async fn in_64_frames_each_gray_phase_comes_once_at_each_polarity(dut: Dut) {
    let mut seen = [[0; 2]; 32];
    for _ in 0..64 {
        trigger(&dut, "start_new_frame").await;
        seen[dut.get("phases_gray") as usize][dut.get("polarity") as usize] += 1;
    }
    assert_eq!(seen, [[1; 2]; 32]);
}

#[hdl_test(Top::block(Frames::default()))]
async fn the_c_waveform_flips_every_nw_plus_1_rows_and_with_eor_every_frame_too(dut: Dut) {
    apply(&dut, &[("waveform_c_waveform", 1), ("waveform_nw", 2)]).await;
    assert_eq!(drawn(after_each(&dut, "start_new_row", 12, "polarity").await), "..###...###.");
    assert_eq!(drawn(after_each(&dut, "start_new_frame", 4, "polarity").await), "....");
    dut.set("waveform_eor", 1);
    assert_eq!(drawn(after_each(&dut, "start_new_frame", 4, "polarity").await), "#.#.");
}
