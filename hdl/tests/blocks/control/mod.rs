mod address;
mod clear;
mod decoder;
mod field;
mod memory;
mod registers;
