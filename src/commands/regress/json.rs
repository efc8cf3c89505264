//! The results as JSON.

use super::junit::Results;
use crate::json::{verdict_json, with};
use hd667xx_review::Check;
use hd667xx_testbench::Error;
use hd667xx_testbench::regress::{Skipped, Test, Verdict};
use serde_json::{Value, json};

fn test_json(test: &Verdict) -> Value {
    let of_run = test.run.iter().flat_map(|run| verdict_json(run));
    let mut all = with(json!({"failures": [], "findings": []}), of_run);
    // It may have failed without a run, or after it.
    if let Some(what) = test.failure.as_ref().filter(|_| all["passed"] != false) {
        all["failures"] = json!([{"check": Check::Test.name(), "time_ns": 0, "what": what}]);
    }
    let own = [
        ("name", test.name.as_str().into()),
        ("chip", test.any_chip.name().into()),
        ("seed", test.seed.into()),
        ("passed", test.failure.is_none().into()),
        ("message", json!(test.failure)),
        ("notes", json!(test.notes)),
        ("updates", json!(test.updates)),
    ];
    with(all, own)
}

/// `status` is the whole run's.
pub fn results_json(results: Option<&Results>, status: &Result<(), Error>) -> Value {
    let skipped =
        |Skipped { name, cause, .. }: &Skipped| json!({"name": name, "cause": cause.message});
    let left_out = results.iter().flat_map(|results| &results.left_out);
    let left_out =
        left_out.map(|(file, cause)| json!({"file": file.to_string_lossy(), "cause": cause}));
    json!({
        "left_out": Value::from_iter(left_out),
        "passed": status.is_ok(),
        "error": status.as_ref().err().map(ToString::to_string),
        "engine": results.map(|results| results.stage),
        "tests": Value::from_iter(results.iter().flat_map(|results| &results.verdicts).map(test_json)),
        "skipped": Value::from_iter(results.iter().flat_map(|results| &results.skipped).map(skipped)),
    })
}

pub fn list_json(tests: &[Test]) -> Value {
    let test = |test: &Test| json!({"name": test.name(), "chip": test.any_chip().name()});
    json!({"tests": Value::from_iter(tests.iter().map(test))})
}
