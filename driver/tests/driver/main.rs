//! The driver against the simulated logic.

#[macro_use]
mod support;

mod board;
mod buses;
mod drive;
mod graphics;
mod icons;
mod keys;
mod power;
mod segments;
mod text;
