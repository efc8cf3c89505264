//! The environment variables that steer a test.

use crate::EngineKind;
use crate::script::named;
use hd667xx_io::input::InputError;

fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name)?.to_string_lossy().trim().to_lowercase();
    (!value.is_empty()).then_some(value)
}

pub fn is_switched_on(name: &str) -> bool {
    variable(name).is_some_and(|value| !["0", "false", "no", "off"].contains(&&*value))
}

pub fn seed() -> Result<Option<u64>, InputError> {
    let parse = |seed: String| match &*seed {
        "random" => Ok(rand::random::<u32>().into()),
        _ => seed.parse().map_err(|_| {
            InputError::new(format!("HD667XX_SEED is {seed:?}, and must be a number or `random`"))
        }),
    };
    variable("HD667XX_SEED").map(parse).transpose()
}

pub fn engine() -> Result<Option<EngineKind>, InputError> {
    let parse = |name: String| {
        named("engine", &name, &EngineKind::ALL, EngineKind::name)
            .map_err(|error| InputError::new(format!("HD667XX_ENGINE: {}", error.message)))
    };
    variable("HD667XX_ENGINE").map(parse).transpose()
}
