//! Makes a failing list of steps short.

/// Drops ever smaller runs of steps for as long as `fails` holds without them.
pub fn shrink<T: Clone>(mut steps: Vec<T>, fails: impl Fn(&[T]) -> bool) -> Vec<T> {
    let mut size = steps.len().div_ceil(2);
    while size > 0 {
        let (before, mut end) = (steps.len(), steps.len());
        // From the end, since whatever follows the failure goes at the first try.
        while end > 0 {
            let start = end.saturating_sub(size);
            let fewer = [&steps[..start], &steps[end..]].concat();
            if fails(&fewer) {
                steps = fewer;
            }
            end = start;
        }
        size = if size == 1 && steps.len() < before { 1 } else { size / 2 };
    }
    steps
}

#[test]
fn keeps_only_the_steps_that_matter() {
    let fails = |steps: &[u32]| [3, 41, 42].iter().all(|needed| steps.contains(needed));
    assert_eq!(shrink((0..100).collect(), fails), [3, 41, 42]);
}
