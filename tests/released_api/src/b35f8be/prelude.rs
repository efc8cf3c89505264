//! The prelude of `hd667xx-testbench`.

use crate::shapes::Auto;
use futures_util::future::{Join, Join3, Join4, JoinAll, SelectAll};
use hd667xx_font::Font;
use hd667xx_io::Error;
use hd667xx_testbench::Sim;
use hd667xx_testbench::prelude::{
    Bitmap, Bus, Chip, Code, Controller, Dut, Either, Ending, EngineKind, Event, Finding, Frame,
    Frames, Frequency, FutureExt, Host, Level, Pace, Queue, Recording, Setup, Span, Task,
    Testbench, TimedOut, Top, Units, Wiring, first, hdl_test, join, join_all, join3, join4,
    select_all,
};
use hd667xx_waveforms::time::Time;
use num_traits::AsPrimitive;
use rand::distr::uniform::{SampleRange, SampleUniform};
use rust_hdl::prelude::Block;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Deref, Div, Mul, Sub};
use std::path::Path;
use std::rc::Rc;

same!(Bitmap, hd667xx_waveforms::picture::Bitmap);
same!(Bus, hd667xx_chips::Bus);
same!(Chip, hd667xx_chips::Chip);
same!(Code, hd667xx_review::Code);
same!(EngineKind, hd667xx_testbench::EngineKind);
same!(Finding, hd667xx_review::Finding);
same!(Frame, hd667xx_waveforms::glass::Frame);
same!(Host, hd667xx_testbench::Host);
same!(Pace, hd667xx_script::Pace);
same!(Setup, hd667xx_script::Setup);
same!(Either<u8, i8>, futures_util::future::Either<u8, i8>);
fn futures<F: Future + Unpin>() {
    let _: fn(F, F) -> Join<F, F> = join;
    let _: fn(F, F, F) -> Join3<F, F, F> = join3;
    let _: fn(F, F, F, F) -> Join4<F, F, F, F> = join4;
    let _: fn(Vec<F>) -> JoinAll<F> = join_all;
    let _: fn(Vec<F>) -> SelectAll<F> = select_all;
    let _: fn(F) -> Option<F::Output> = FutureExt::now_or_never;
}
async fn call_first<A, B>(
    left: impl Future<Output = A>,
    right: impl Future<Output = B>,
) -> Either<A, B> {
    first::<A, B>(left, right).await
}

implements!(Controller: Clone, Unpin);
functions! {
    Controller::connect_keys: fn(&Controller, &str, &str);
    Controller::press: fn(&Controller, usize, usize);
    Controller::release: fn(&Controller);
    Controller::path: fn(&Controller) -> &str;
    Controller::chip: fn(&Controller) -> Chip;
    Controller::sim: fn(&Controller) -> &Sim;
    Controller::allow: fn(&Controller, Code);
}
fn controller_frames(it: &Controller, count: usize) -> impl Future<Output = Frames> {
    Controller::frames(it, count)
}
fn controller_picture(it: &Controller) -> impl Future<Output = Bitmap> {
    Controller::picture(it)
}
fn controller_text(it: &Controller) -> impl Future<Output = Vec<String>> {
    Controller::text(it)
}
fn controller_assert_text(it: &Controller, lines: &[&str]) -> impl Future<Output = ()> {
    Controller::assert_text(it, lines)
}
fn controller_assert_picture(it: &Controller, file: impl AsRef<Path>) -> impl Future<Output = ()> {
    Controller::assert_picture(it, file)
}
fn controller_connect(it: &Controller, wiring: impl Into<Wiring>) {
    Controller::connect(it, wiring)
}
fn controller_host(it: &Controller) -> impl Future<Output = Rc<Host>> {
    Controller::host(it)
}
fn controller_play(it: &Controller, statements: impl AsRef<str>) -> impl Future<Output = ()> {
    Controller::play(it, statements)
}
fn controller_setup(it: &Controller) -> impl Future<Output = Setup> {
    Controller::setup(it)
}
fn controller_findings(it: &Controller) -> impl Future<Output = Vec<Finding>> {
    Controller::findings(it)
}

implements!(Dut: Clone, Unpin);
functions! {
    Dut::release: fn(&Dut, &str);
    Dut::get: fn(&Dut, &str) -> u128;
    Dut::try_get: fn(&Dut, &str) -> Option<u128>;
    Dut::state: fn(&Dut, &str) -> String;
    Dut::signals: fn(&Dut) -> Vec<String>;
    Dut::clock: fn(&Dut, &str, Frequency);
    Dut::now: fn(&Dut) -> Span;
    Dut::seed: fn(&Dut) -> u64;
    Dut::engine: fn(&Dut) -> EngineKind;
    Dut::lcd: fn(&Dut) -> Controller;
    Dut::lcd_at: fn(&Dut, &str) -> Controller;
    Dut::event: fn(&Dut) -> Event;
}
fn dut_set(it: &Dut, name: &str, level: impl Level) {
    Dut::set(it, name, level)
}
fn dut_record<const N: usize>(it: &Dut, names: [&str; N]) -> Recording<N> {
    Dut::record::<N>(it, names)
}
fn dut_random<T: SampleUniform>(it: &Dut, range: impl SampleRange<T>) -> T {
    Dut::random::<T>(it, range)
}
fn dut_wait(it: &Dut, span: Span) -> impl Future<Output = ()> {
    Dut::wait(it, span)
}
fn dut_cycles(it: &Dut, count: u64) -> impl Future<Output = ()> {
    Dut::cycles(it, count)
}
fn dut_rising<'a>(it: &'a Dut, name: &str) -> impl Future<Output = ()> + use<'a> {
    Dut::rising(it, name)
}
fn dut_falling<'a>(it: &'a Dut, name: &str) -> impl Future<Output = ()> + use<'a> {
    Dut::falling(it, name)
}
fn dut_edge<'a>(it: &'a Dut, name: &str) -> impl Future<Output = u128> + use<'a> {
    Dut::edge(it, name)
}
fn dut_until<'a, L: Level>(
    it: &'a Dut,
    name: &str,
    level: L,
) -> impl Future<Output = ()> + use<'a, L> {
    Dut::until::<L>(it, name, level)
}
fn dut_timeout<T>(
    it: &Dut,
    limit: Span,
    future: impl Future<Output = T>,
) -> impl Future<Output = Result<T, TimedOut>> {
    Dut::timeout::<T>(it, limit, future)
}
fn dut_spawn<T: 'static, F: AsyncFnOnce(Dut) -> T + 'static>(it: &Dut, task: F) -> Task<T> {
    Dut::spawn::<T, F>(it, task)
}
fn dut_queue<T>(it: &Dut) -> Queue<T> {
    Dut::queue::<T>(it)
}

implements!(Event: Clone, Unpin);
functions! {
    Event::set: fn(&Event);
    Event::clear: fn(&Event);
    Event::is_set: fn(&Event) -> bool;
}
fn event_wait(it: &Event) -> impl Future<Output = ()> {
    Event::wait(it)
}

implements!(Frames: Deref<Target = [Frame]>, Auto);
functions! {
    Frames::period: fn(&Frames) -> Span;
    Frames::lit_count: fn(&Frames, usize, usize) -> usize;
    Frames::dc: fn(&Frames, usize, usize) -> f64;
    Frames::polarity_runs: fn(&Frames) -> Vec<usize>;
}

implements!(Frequency: Clone, Copy, PartialEq, PartialOrd, Display, Debug, Auto);
functions! {
    Frequency::hertz: fn(Frequency) -> f64;
    Frequency::period: fn(Frequency) -> Span;
}

implements!(Queue<u8>: Clone, Unpin);
fn queue_put<T>(it: &Queue<T>, value: T) {
    Queue::put(it, value)
}
fn queue_get<T>(it: &Queue<T>) -> impl Future<Output = T> {
    Queue::get(it)
}
fn queue_len<T>(it: &Queue<T>) -> usize {
    Queue::len(it)
}
fn queue_is_empty<T>(it: &Queue<T>) -> bool {
    Queue::is_empty(it)
}

implements!(Recording<4>: Unpin);
fn recording_take<const N: usize>(it: &Recording<N>) -> Vec<(Span, [u128; N])> {
    Recording::take(it)
}

implements!(Span: Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Display, Debug);
implements!(Span: Add<Output = Span>, Sub<Output = Span>, Mul<u64, Output = Span>);
implements!(Span: Div<u64, Output = Span>, Div<Output = f64>, Auto);
implements!(u64: Mul<Span, Output = Span>);
functions! {
    const Span::from_picoseconds: fn(Time) -> Span;
    const Span::picoseconds: fn(Span) -> Time;
    Span::seconds: fn(Span) -> f64;
}

implements!(Task<u8>: Future<Output = u8>, Unpin);
fn task_cancel<T>(it: Task<T>) {
    Task::cancel(it)
}

implements!(Testbench: Unpin);
functions! {
    Testbench::timeout: fn(Testbench, Span) -> Testbench;
    Testbench::seed: fn(Testbench, u64) -> Testbench;
    Testbench::engine: fn(Testbench, EngineKind) -> Testbench;
    Testbench::strict: fn(Testbench, bool) -> Testbench;
    Testbench::lockstep: fn(Testbench, bool) -> Testbench;
}
fn testbench_new(name: &str, top: impl Into<Top>) -> Testbench {
    Testbench::new(name, top)
}
fn testbench_keep_below(it: Testbench, folder: impl AsRef<Path>) -> Testbench {
    Testbench::keep_below(it, folder)
}
fn testbench_run<E: Ending>(it: Testbench, test: impl AsyncFnOnce(Dut) -> E) {
    Testbench::run::<E>(it, test)
}
fn testbench_try_run<E: Ending>(
    it: Testbench,
    test: impl AsyncFnOnce(Dut) -> E,
) -> Result<(), Error> {
    Testbench::try_run::<E>(it, test)
}

const _: fn(Span) -> TimedOut = TimedOut;
implements!(TimedOut: Clone, Copy, Debug, PartialEq, Eq, Display, std::error::Error, Auto);

implements!(Top: From<Chip>, From<Setup>, Unpin);
functions! {
    Top::clock: fn(Top, &str, Frequency) -> Top;
    Top::parameter: fn(Top, &str, i128) -> Top;
    Top::define: fn(Top, &str, &str) -> Top;
    Top::font: fn(Top, &Font) -> Top;
}
fn top_verilog(module: &str, files: &[impl AsRef<Path>]) -> Top {
    Top::verilog(module, files)
}
fn top_block(block: impl Block + 'static) -> Top {
    Top::block(block)
}
fn top_include(it: Top, folder: impl AsRef<Path>) -> Top {
    Top::include(it, folder)
}

implements!(Wiring: Clone, Debug, From<Bus>, Auto);
functions! {
    Wiring::new: fn(Bus) -> Wiring;
    Wiring::pin: fn(Wiring, &str, &str) -> Wiring;
    Wiring::id: fn(Wiring, bool) -> Wiring;
}

/// A user's type with only the methods that the traits require.
#[derive(Clone, Copy, Debug)]
struct Least;

impl Ending for Least {
    fn failure(self) -> Option<String> {
        None
    }
}

impl Level for Least {
    fn fitted(self, _: usize) -> Option<u128> {
        Some(1)
    }
}

implements!((): Ending);
const _: Option<&dyn Ending> = None;
fn result_as_ending<E: Debug>(result: Result<(), E>) -> impl Ending {
    result
}

fn levels<L: Level>() {
    fn check<T: Copy + Debug>() {}
    fn is<T: Level>() {}
    check::<L>();
    let _ = [is::<bool>, is::<u8>, is::<u16>, is::<u32>, is::<u64>, is::<u128>, is::<usize>];
    let _ = [is::<i8>, is::<i16>, is::<i32>, is::<i64>, is::<i128>, is::<isize>];
}

fn units<T: AsPrimitive<f64>, U: Units>() {
    let _: [fn(T) -> Span; 4] = [Units::ns, Units::us, Units::ms, Units::s];
    let _: [fn(T) -> Frequency; 3] = [Units::hz, Units::khz, Units::mhz];
    let _: fn(U) -> f64 = AsPrimitive::as_;
}

#[hdl_test(Chip::Hd66726, timeout = 200.ms(), seed = 7, strict = true, lockstep = true)]
async fn a_chip_is_tested_by_its_ports(dut: Dut) {
    let lcd = dut.lcd();
    lcd.play("text \"Hi\"\n fill segram 00\n set NL=5 BT=2 AMP=1 D=1").await;
    lcd.assert_text(&["Hi"]).await;
    assert_eq!(lcd.frames(2).await.period(), 42 * 16 * 20.us());
    assert!(matches!(first(dut.rising("frame"), dut.wait(1.s())).await, Either::Left(())));
    assert_eq!(dut.get("frame"), 1);
}

#[hdl_test(Setup::new(Chip::Hd66704, Bus::M68x4))]
async fn a_task_fills_a_queue(dut: Dut) -> Result<(), TimedOut> {
    let times = dut.queue();
    let (seen, start) = (times.clone(), dut.now());
    dut.spawn(async move |dut| {
        dut.wait(10.us()).await;
        seen.put(dut.now());
    });
    assert_eq!(dut.timeout(1.ms(), times.get()).await? - start, 10.us());
    Ok(())
}
