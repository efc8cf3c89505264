//! The power-on reset, and the reset button.

use hd667xx_kit::prelude::*;

/// Holds reset for 1.3 ms after configuration and after the button's last bounce. That is more than
/// RESET* needs, and than block RAM takes to become readable.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct PowerOnReset {
    pub clock: Signal<In, Clock>,
    pub button_n: Signal<In, bool>,
    pub ready: Signal<Out, bool>,
    button: Synchronizer<bool>,
    count: DFF<Word<18>>,
}

impl Logic for PowerOnReset {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        clock!(self, clock, button);
        self.button.pin.next = self.button_n.val();
        self.ready.next = self.count.q.val().get_bit(17);
        if !self.button.now.val() {
            self.count.d.next = 0.into();
        } else if !self.ready.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
    }
}
