use crate::blocks::FieldRegister;
use crate::tests::support::*;
use hd667xx_chips::Field;

// Table 30: CT4–3 are in instruction 10 and CT2–0 in 18, both with SW=0.
#[hdl_test(Top::block(FieldRegister::<6>::new(HD66726, Field::Ct)))]
async fn a_field_takes_each_bit_from_its_own_instruction_only(dut: Dut) {
    for (command, ct) in
        [(0x013, 0b11_000), (0x01D, 0b11_101), (0x11A, 0b11_101), (0x022, 0b11_101)]
    {
        apply(&dut, &[("writes", 0b111), ("command", command)]).await;
        assert_eq!(dut.get("value"), ct, "after {command:03X}");
    }
}

#[hdl_test(Top::block(FieldRegister::<4>::new(HD66726, Field::Nl)))]
async fn nl_resets_to_4_and_is_written_only_while_awake(dut: Dut) {
    trigger(&dut, "reset").await;
    apply(&dut, &[("command", 0x39), ("writes", 0b110)]).await;
    assert_eq!(dut.get("value"), 4);
    apply(&dut, &[("writes", 0b111)]).await;
    assert_eq!(dut.get("value"), 1);
}
