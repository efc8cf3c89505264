//! Time, tasks and the ways in which they wait for one another.

use crate::support::*;
use hd667xx_testbench::prelude::*;

#[hdl_test(counter().clock("clk", 16.mhz()))]
async fn an_input_is_seen_by_the_first_edge_after_it(dut: Dut) {
    dut.wait(125.ns()).await;
    dut.set("go", 1);
    assert_eq!(dut.get("value"), 0);
    assert_eq!((dut.edge("value").await, dut.now()), (1, 187.5.ns()));
    dut.wait(1.ns()).await;
    dut.cycles(2).await;
    assert_eq!((dut.get("value"), dut.now()), (3, 312.5.ns()));
}

#[hdl_test(counter().clock("clk", 12.mhz()))]
async fn a_clock_whose_period_is_no_whole_picosecond_does_not_drift(dut: Dut) {
    dut.cycles(12_000_000).await;
    assert_eq!((dut.now(), dut.get("ticks")), (1.s(), 12_000_000));
}

#[hdl_test(counter())]
async fn first_ends_with_the_first_and_join_with_the_last(dut: Dut) {
    dut.set("go", 1);
    assert!(matches!(first(dut.rising("stuck"), dut.edge("value")).await, Either::Right(1)));
    join(dut.until("value", 9), dut.cycles(3)).await;
    assert_eq!(dut.now(), 90.ns());
    // Over 30 futures, `join_all` polls only those that have woken it.
    let times =
        join_all((10..60).map(async |value| (dut.until("value", value).await, dut.now()).1)).await;
    assert_eq!(times, Vec::from_iter((10..60).map(|value| value * 10.ns())));
}

#[hdl_test(counter())]
async fn tasks_pass_values_and_events_without_time_passing(dut: Dut) {
    let (queue, event) = (dut.queue(), dut.event());
    let (inbox, start) = (queue.clone(), event.clone());
    let sum = dut.spawn(async move |dut| {
        start.wait().await;
        (inbox.get().await + inbox.get().await, dut.now())
    });
    queue.put(1);
    dut.wait(1.us()).await;
    assert_eq!(queue.len(), 1);
    event.set();
    dut.wait(1.us()).await;
    queue.put(2);
    assert_eq!(sum.await, (3, 2.us()));
    event.wait().await;
    event.clear();
    assert!(dut.timeout(1.us(), event.wait()).await.is_err());
}

#[hdl_test(counter())]
#[should_panic(expected = "the monitor saw go=1 and value=3")]
async fn a_monitor_sees_the_last_edge_before_the_test_goes_on(dut: Dut) {
    dut.spawn(async |dut| {
        dut.until("value", 3).await;
        panic!("the monitor saw go={} and value={}", dut.get("go"), dut.get("value"));
    });
    dut.set("go", 1);
    dut.cycles(3).await;
    dut.set("go", 0);
}

#[hdl_test(Chip::Hd66704)]
async fn the_clock_has_its_edges_while_the_design_rests(dut: Dut) {
    for offset in [2, 7] {
        dut.cycles(500).await;
        let start = dut.now();
        dut.wait(offset.ns()).await;
        assert_eq!(dut.get("clk") == 1, offset < 5);
        dut.rising("clk").await;
        assert_eq!(dut.now(), start + 10.ns());
    }
}

#[hdl_test(counter())]
async fn a_task_that_is_cancelled_does_no_more(dut: Dut) {
    let task = dut.spawn(async |dut| {
        dut.wait(1.us()).await;
        dut.set("go", 1);
    });
    dut.cycles(3).await;
    task.cancel();
    dut.wait(2.us()).await;
    assert_eq!(dut.get("value"), 0);
}

#[hdl_test(counter(), seed = 7)]
async fn a_test_may_return_a_result(dut: Dut) -> Result<(), std::num::TryFromIntError> {
    assert_eq!(u8::try_from(dut.seed())?, 7);
    Ok(())
}

#[hdl_test(counter(), timeout = 1.us())]
#[should_panic(expected = "the test timed out at 1 µs")]
async fn the_attribute_takes_a_timeout_and_other_attributes(dut: Dut) {
    dut.wait(2.us()).await;
}

#[test]
fn the_seed_and_the_name_decide_the_random_numbers() {
    let number = |name, seed| {
        let mut number = 0;
        Testbench::new(name, counter())
            .seed(seed)
            .run(async |dut| number = dut.random(0..u64::MAX));
        number
    };
    assert_eq!(number("a", 1), number("a", 1));
    assert!(number("a", 1) != number("a", 2) && number("a", 1) != number("b", 1));
}
