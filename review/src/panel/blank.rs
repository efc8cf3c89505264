//! Says why the glass would be blank.

use super::remarks::Remarks;
use super::scan::Activity;
use crate::Code;
use hd667xx_io::counted;

pub fn explain(activity: &Activity, data_floats: bool, remarks: &mut Remarks) {
    let mut add = |what: &str, fix| remarks.add(Code::BlankDisplay, 0, what.into(), fix);
    let Activity { cl1_falls, cl2_falls, first_rows, .. } = *activity;
    if !activity.was_on {
        add(
            "DISPOFF* is never high, which keeps the glass off.",
            "Raise DISPOFF* once the scan runs.",
        );
    }
    if cl1_falls == 0 {
        add(
            "CL1 never falls, so no row is latched.",
            "Pulse CL1 after each row's data. Check that it is the right channel (--map).",
        );
    } else if first_rows == 0 && activity.flm_was_high {
        add(
            "FLM is never high as CL1 falls, so no row is selected.",
            "Hold FLM high across the fall of CL1 that latches row 1.",
        );
    } else if first_rows == 0 {
        add(
            &format!("FLM is never high in {}, so no row is selected.", counted(cl1_falls, "row")),
            "Raise FLM for row 1 of each frame. If the capture is shorter than a frame, make it longer.",
        );
    } else if first_rows > 2 && 2 * first_rows > cl1_falls + 1 {
        add(
            "FLM is high for most rows, so it does not mark the first.",
            "Make FLM active high, and low for all rows but row 1.",
        );
    }
    if cl2_falls == 0 {
        add(
            "CL2 never falls, so no dot is shifted in.",
            "Pulse CL2 for each value of the data lines. Check that it is the right channel (--map).",
        );
    } else if activity.high_lines == 0 && !data_floats {
        add(
            "No dot is lit: the data is low at every fall of CL2.",
            "A dot is lit by a 1. Check what feeds the data lines.",
        );
    } else if cl1_falls > 2 * cl2_falls {
        add(
            "CL1 pulses more often than CL2, so most rows get no dots.",
            "Check that CL1 and CL2 are not swapped.",
        );
    }
}
